"""TUNE: turning inputs while the graph follows."""
