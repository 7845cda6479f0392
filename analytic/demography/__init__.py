"""What follows from a matrix besides its growth rate: projection, life cycle, and what if."""
