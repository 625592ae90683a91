"""What each stage of a run does. `solver/run.py` lists them, and gives each its share of the budget."""
