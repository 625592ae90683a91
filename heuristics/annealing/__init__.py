"""Simulated annealing on a soft minimum, and the spacing LP that finishes each run."""
