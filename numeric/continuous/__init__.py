"""Numbers for models in continuous age."""
