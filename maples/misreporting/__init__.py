"""Signs of misreported dates. The data quality analysis lists them, and others note them beside a figure."""
