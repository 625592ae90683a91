"""The problem as data, and its CP-SAT and LP formulations."""
