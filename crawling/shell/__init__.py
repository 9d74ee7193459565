"""Command mode: one dispatcher for the keyboard, pipes and scripts."""
