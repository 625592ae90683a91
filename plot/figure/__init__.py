"""The pictures that matplotlib draws: PNG, SVG and PDF."""
