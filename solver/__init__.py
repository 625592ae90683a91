"""The entry points, and the search that shares work among heuristics, bounds and CP-SAT."""
