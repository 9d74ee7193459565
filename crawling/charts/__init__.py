"""How a result becomes a graph. A result goes in, and a Graph comes out."""
