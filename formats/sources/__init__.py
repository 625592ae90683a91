"""Turn bytes or Python data into a table of text."""
