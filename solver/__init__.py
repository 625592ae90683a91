"""The stages of a run, and the search that shares work among heuristics, bounds and CP-SAT."""
