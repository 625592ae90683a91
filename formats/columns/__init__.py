"""Find out which column of a table holds what."""
