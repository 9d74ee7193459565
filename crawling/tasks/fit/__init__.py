"""FIT: from feeding trials to a functional response."""
