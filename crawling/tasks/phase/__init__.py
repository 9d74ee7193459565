"""BOUNDARY, EQUILIBRIUM and ISOCLINES: the phase plane."""
