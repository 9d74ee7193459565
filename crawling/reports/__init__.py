"""How a result is put into words and tables. A result goes in, and text comes out."""
