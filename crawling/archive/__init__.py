"""How graphs are stored: the formats, the companion and the lock."""
