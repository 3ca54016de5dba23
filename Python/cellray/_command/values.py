"""Types of arguments, for argparse."""

import math
from argparse import ArgumentTypeError

LARGEST_COUNT = 2 ** 31 - 1


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a finite number")


def positive(text: str) -> float:
    if (value := number(text)) <= 0:
        raise ArgumentTypeError(f"{text} is not positive")
    return value


def index(text: str) -> int:
    if (value := number(text)) % 1 or not 0 <= value <= LARGEST_COUNT:
        raise ArgumentTypeError(f"{text} is not a whole number from 0 to {LARGEST_COUNT}")
    return int(value)


def count(text: str) -> int:
    positive(text)
    return index(text)
