"""Reading models from files and from text."""
