"""Numbers for projections, thresholds and varying environments."""
