"""What the common block asks of the science. The shell and Python both call these."""
