"""config.yaml → what to build, with which options."""
