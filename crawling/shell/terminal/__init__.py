"""The terminal itself: the prompt, completion, printing, Ctrl-C and the live screen."""
