"""METHODS: a paragraph for a paper, on how a graph was computed."""
