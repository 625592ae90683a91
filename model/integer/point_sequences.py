"""The fixed sequences of points from which the constructions and the online policies take positions.

Each maps a colour 0, 1, 2, … to a point, given as whole multiples of 2^-depth.
"""

import math


def dyadic_depth(colour: int, dimensions: int) -> int:
    """Return the level of the note's tree that holds this colour; the root is at depth 1."""
    return ((((1 << dimensions) - 1) * colour + 1).bit_length() - 1) // dimensions + 1


def dyadic_point(colour: int, dimensions: int, depth: int) -> tuple[int, ...]:
    """Return a point of the note's tree, breadth first: 1/2, 1/4, 3/4, 1/8, … or the centres of a quadtree."""
    level = dyadic_depth(colour, dimensions) - 1
    path = colour - ((1 << dimensions * level) - 1) // ((1 << dimensions) - 1)
    if dimensions == 1:
        cells = [path]
    else:
        cells = [sum((path >> (2 * bit + axis) & 1) << bit for bit in range(level)) for axis in (0, 1)]
    return tuple((2 * cell + 1) << (depth - level - 1) for cell in cells)


def log_point(colour: int, depth: int) -> int:
    """Return log2(2c + 3) mod 1, to the nearest step. The first M points are 1 / (2 ln 2 (M + 1)) or more apart."""
    return round(math.log2(2 * math.frexp(2 * colour + 3)[0]) * 2**depth)


def grid_depth(colour: int, dimensions: int) -> int:
    """Return the least depth whose full grid has a point for this colour."""
    return (colour + 1 if dimensions == 1 else math.isqrt(colour) + 1).bit_length()


def grid_point(colour: int, dimensions: int, depth: int) -> tuple[int, ...]:
    """Return a point of the full dyadic grid, taken depth by depth. On the line this is the note's tree."""
    if dimensions == 1:
        return dyadic_point(colour, 1, depth)
    level = grid_depth(colour, 2)
    side = (1 << level) - 1
    # Rows come in pairs: an odd one is all new at this level, and an even one is new in its odd columns.
    pair, place = divmod(colour - (side // 2) ** 2, side + (side + 1) // 2)
    x, y = (place + 1, 2 * pair + 1) if place < side else (2 * (place - side) + 1, 2 * pair + 2)
    return x << (depth - level), y << (depth - level)
