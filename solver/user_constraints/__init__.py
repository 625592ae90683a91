"""The search under a user's own constraints. CP-SAT holds them, and the kernels see only zones derived from them."""
