"""Large neighbourhood search for a plan that keeps a user's constraints, leaves out least, and moves fewest."""
