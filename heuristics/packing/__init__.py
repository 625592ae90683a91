"""Placing jobs on the line under widths, zones and a least clearance."""
