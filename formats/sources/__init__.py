"""From bytes or Python data to a table of text."""
