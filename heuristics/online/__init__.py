"""Placing each job as it arrives."""
