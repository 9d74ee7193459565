"""ATTRACTOR and MAP: what the populations do in the long run."""
