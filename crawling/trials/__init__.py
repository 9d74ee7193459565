"""What a file or a table of feeding trials holds: its sheets, columns and rows."""
