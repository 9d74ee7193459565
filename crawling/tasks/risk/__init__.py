"""RISK and UNCERTAIN: the chance of an outcome, and what it turns on."""
