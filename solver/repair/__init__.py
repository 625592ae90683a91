"""Repairing a plan: keeping the constraints, leaving out least, moving fewest, and spending the moves that are left."""
