"""The phase plane: its equilibria, isoclines and stable region, and the shocks that are fatal."""
