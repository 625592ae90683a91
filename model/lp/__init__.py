"""Linear programmes over the clearances alone: the best spacing of an order, chain cuts, and branch and bound."""
