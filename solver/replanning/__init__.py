"""Re-planning: mend a placement with the fewest moves, and spend any further moves where they gain most."""
