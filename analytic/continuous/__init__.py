"""Models in continuous age: Lotka's equation, and the optimal life history."""
