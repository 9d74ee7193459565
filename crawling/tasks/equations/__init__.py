"""EQUATIONS: the model now in force, as a textbook would write it."""
