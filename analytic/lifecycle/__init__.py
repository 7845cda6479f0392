"""The life-cycle graph: its classes, its loops, and the removal of its stages."""
