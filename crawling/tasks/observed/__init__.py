"""OBSERVED."""
