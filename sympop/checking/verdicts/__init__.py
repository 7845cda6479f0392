"""Judging one link, and explaining it if it is wrong."""
