"""One folder for each analysis. `registry.py` lists them."""
