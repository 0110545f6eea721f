#!/usr/bin/env python3
"""Draws the two pictures of docs/performance.md: plot.py FIGURES.json. It needs matplotlib."""

import json
import sys
from pathlib import Path

from matplotlib import rcParams
from matplotlib.figure import Figure

DOCS: Path = Path(__file__).resolve().parent.parent / "docs"

CONTENDERS: dict[str, tuple[str, str]] = {
    "built": ("etc, built", "#1a56b0"),
    "run": ("etc run", "#8fb4e8"),
    "pcre2": ("PCRE2 JIT", "#d98324"),
    "regex": ("regex", "#777777"),
}


def speed(figures: dict[str, dict[str, float]]) -> Figure:
    figure = Figure(figsize=(8, 8), layout="constrained")
    axes = figure.subplots()
    for place, (key, (label, colour)) in enumerate(CONTENDERS.items()):
        rows = [row + (place - 1.5) * 0.21 for row in range(len(figures))]
        bars = axes.barh(rows, [rates[key] for rates in figures.values()], height=0.2, label=label, color=colour)
        axes.bar_label(bars, fmt="{:,.0f}", padding=2, fontsize=7)
    axes.set_yticks(range(len(figures)), list(figures))
    axes.invert_yaxis()
    axes.set_xlabel("MB/s on one thread, whole process (more is better)")
    axes.legend(loc="center right")
    return figure


def delay(figures: list[dict[str, float]]) -> Figure:
    figure = Figure(figsize=(8, 3), layout="constrained")
    before, between = figure.subplots(1, 2)
    sizes = [row["megabytes"] for row in figures]
    before.loglog(sizes, [row["preprocessing_ms"] for row in figures], "o-")
    before.set(title="Time to the first result", ylabel="ms")
    for key, label in [("delay_99.9_ns", "99.9th percentile"), ("delay_median_ns", "median")]:
        between.semilogx(sizes, [row[key] for row in figures], "o-", label=label)
    between.set(title="Time between results", ylabel="ns", ylim=(0, 1.6 * between.get_ylim()[1]))
    between.legend()
    for axes in (before, between):
        axes.set_xticks(sizes, [f"{size} MB" for size in sizes])
    return figure


def main(path: str) -> None:
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "etc", "axes.spines.top": False, "axes.spines.right": False})
    figures = json.loads(Path(path).read_text())
    for name, figure in [("speed", speed(figures["speed"])), ("delay", delay(figures["delay"]))]:
        figure.savefig(DOCS / f"{name}.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
