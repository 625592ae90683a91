"""Read the text of one cell as a value."""
