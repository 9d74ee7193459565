"""The menu of 1973, its questions, and the MTS level."""
