"""A graph as plain data, the archive that stores it, and the views that draw it."""
