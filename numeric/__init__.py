"""Numbers from the closed forms, and plain eigen-solutions as a second route."""
