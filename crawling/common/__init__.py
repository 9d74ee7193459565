"""The common block: every variable that DISPLAY and SET can reach."""
