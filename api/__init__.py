"""The public face: the functions that `elbowroom` offers, and the result that they return."""
