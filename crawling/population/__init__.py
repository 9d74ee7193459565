"""From a functional response to the next generation. Everything here works on arrays."""
