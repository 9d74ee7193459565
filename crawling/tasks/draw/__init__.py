"""DRAW: one array against another."""
