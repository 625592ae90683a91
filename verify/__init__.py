"""Feasibility and the exact objective. Nothing here is shared with the search, not even its sweep."""
