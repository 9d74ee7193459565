"""SWEEP: where the system tips as one input changes."""
