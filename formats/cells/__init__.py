"""From one cell's text to a value."""
