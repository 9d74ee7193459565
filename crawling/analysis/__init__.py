"""The whole phase space at once: the stable region, the equilibria, and sweeps."""
