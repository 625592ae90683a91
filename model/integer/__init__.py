"""The problem in whole numbers on a grid, which is the form that every search and bound works in."""
