"""The search for a first placement, for the reason why there is none, and for the largest least clearance."""
