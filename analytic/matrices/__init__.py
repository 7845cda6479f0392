"""The quantities of a projection matrix."""
