"""The shell's side of FIT: choosing what to fit, the report and the graph."""
