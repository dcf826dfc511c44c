"""Literals as integers, so that whole arrays of them can be handled at once.

0 and 1 are the constants. 2c + 2 says "column c is 0" and 2c + 3 says "column c is 1".
Flipping the lowest bit negates a literal, constants included.
"""

import numpy as np

from smsbench.arrays import Bools, Floats, Ints

FALSE = 0
TRUE = 1


def literal(column: Ints, value: Bools | Ints | int) -> Ints:
    """The literal "column equals value"."""
    return 2 * column.astype(np.int64) + 2 + value


def literal_count(columns: int) -> int:
    return 2 * columns + 2


def negate(literals: Ints) -> Ints:
    return literals ^ 1


def is_constant(literals: Ints) -> Bools:
    return literals <= TRUE


def column_of(literals: Ints) -> Ints:
    """The literals' columns; -1 for a constant."""
    return (literals >> 1) - 1


def value_of(literals: Ints) -> Ints:
    """The value of its column at which each literal holds."""
    return literals & 1


def evaluate(literals: Ints, point: Floats) -> Floats:
    """How far each literal holds at a point, which may be fractional."""
    y = np.where(is_constant(literals), 1.0, point[column_of(literals)])
    return np.where(value_of(literals) == 1, y, 1 - y)
