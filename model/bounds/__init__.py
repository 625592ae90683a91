"""Upper bounds: the ceiling, chain cuts, window cuts, and branch and bound."""
