"""The CP-SAT model over dyadic positions, as docs/formulation.md states it, and its MILP twin."""
