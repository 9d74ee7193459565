"""What the populations do in the long run, from one start or over a range of inputs."""
