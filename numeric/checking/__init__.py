"""Trying a claim at sampled values."""
