"""Upper bounds: the quick bound, chain cuts, window cuts, and branch and bound."""
