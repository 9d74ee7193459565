"""From a file of feeding trials to a fitted functional response."""
