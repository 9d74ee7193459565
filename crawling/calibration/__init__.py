"""What do these counts through time say? It knows Dynamics, and no model."""
