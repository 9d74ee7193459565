"""A graph as plain data, and the views that draw it: figure, text and window."""
