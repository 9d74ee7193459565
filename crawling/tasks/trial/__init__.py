"""TRIAL: one predator, followed through a timed feeding trial."""
