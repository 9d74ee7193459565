"""What every layer needs: declarations, errors, root finding, text and files."""
