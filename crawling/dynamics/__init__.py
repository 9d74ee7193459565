"""A prey and its predator as a dynamical system: the interface, and the algorithms on it."""
