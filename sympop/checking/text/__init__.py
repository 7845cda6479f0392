"""From a user's text to statements, and each side of them as it was written."""
