"""Ways to find good placements: constructions, local search and online policies."""
