"""The measurements as Markdown tables and a plot."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from .measure import LONG, POLICIES, SHORT, Figures

MATCH = 1e-4
"""A peer with real positions can pass the best grid placement by rounding alone, so this near counts as a match."""
NAMES = {"note": "the note", "cp-sat": "CP-SAT", "scip": "SCIP", "highs": "HiGHS"}
MARKS = {"note": ("0.5", "s"), "cp-sat": ("tab:orange", "o"), "scip": ("tab:green", "^"), "highs": ("tab:red", "v")}


def markdown(results: Figures) -> str:
    parts = [
        "## The line",
        _quality(results["line"]),
        "## The square",
        _quality(results["square"]),
        "## Time to match, and memory",
        _cost(results["line"]),
        "## Growth",
        _growth(results["growth"]),
        "## Online",
        _policies(results["line"]),
        _streams(results["streams"]),
    ]
    return "\n\n".join(parts) + "\n"


def _table(header: list[str], rows: Iterable[list[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _quality(contests: list[Figures]) -> str:
    def own(run: Figures) -> str:
        return f"{run['objective']:.6g} ({'optimal' if run['status'] == 'optimal' else format(run['gap'], '.2%')})"

    def peer(run: Figures, ours: float) -> str:
        share = f"{run['objective'] / ours:.{3 if abs(run['objective'] / ours - 1) < MATCH else 1}%}"
        gap = " †" if not run["answered"] else "" if run["gap"] is None else f" ({run['gap']:.1%})"
        return (f"**{share}**" if run["objective"] > ours else share) + gap

    header = ["instance", "jobs", "peak", f"elbowroom {SHORT} s", f"elbowroom {LONG} s"]
    return _table(
        header + [NAMES[name] for name in contests[0]["peers"]],
        (
            [c["name"], c["jobs"], c["peak"], own(c["short"]), own(c["long"])]
            + [peer(run, c["short"]["objective"]) for run in c["peers"].values()]
            for c in contests
        ),
    )


def _cost(contests: list[Figures]) -> str:
    def match(contest: Figures, run: Figures) -> str:
        traces = contest["short"]["trace"], contest["long"]["trace"]
        times = [time for trace in traces for time, value in trace if value >= run["objective"] * (1 - MATCH)]
        return f"{times[0]:.1f}" if times else f"over {LONG}"

    peers = [name for name in contests[0]["peers"] if name != "note"]
    return _table(
        ["instance", *(f"s to match {NAMES[p]}" for p in peers), "MB: elbowroom", *(NAMES[p] for p in peers)],
        (
            [c["name"], *(f"{match(c, c['peers'][p])} / {c['peers'][p]['seconds']:.0f}" for p in peers)]
            + [f"{run['megabytes']:.0f}" for run in (c["long"], *(c["peers"][p] for p in peers))]
            for c in contests
        ),
    )


def _growth(runs: list[Figures]) -> str:
    return _table(
        ["instance", "jobs", "csv, s", "`weighted`, s", "`verify`, s", "`auto`, s", "gain", "gap", "MB"],
        (
            [r["name"], f"{r['jobs']:,}", f"{r['reading']:.3f}"]
            + [f"{r[command]['seconds']:.1f}" for command in ("weighted", "verify", "auto")]
            + [f"{r['auto']['objective'] / r['weighted']['objective'] - 1:.2%}", f"{r['auto']['gap']:.1%}"]
            + [f"{max(r[command]['megabytes'] for command in ('weighted', 'verify', 'auto')):.0f}"]
            for r in runs
        ),
    )


def _policies(contests: list[Figures]) -> str:
    shares = {c["name"]: [c["online"][policy] / c["long"]["objective"] for policy in POLICIES] for c in contests}
    shares["mean"] = [mean(column) for column in zip(*shares.values(), strict=True)]
    rows = ([name, *(f"{share:.1%}" for share in row)] for name, row in shares.items())
    return _table(["instance", *(f"`{policy}`" for policy in POLICIES)], rows)


def _streams(runs: list[Figures]) -> str:
    rows = (
        [f"{r['events']:,}", *(f"{r[p]['seconds']:.1f} s, {r[p]['megabytes']:.0f} MB" for p in POLICIES)] for r in runs
    )
    return _table(["events", *(f"`{policy}`" for policy in POLICIES)], rows)


def plot(contests: list[Figures], path: Path) -> None:
    """elbowroom's objective as it runs, and each peer's at its end, as shares of the best."""
    rows = math.ceil(len(contests) / 4)
    figure = Figure(figsize=(11, 2.6 * rows + 0.5), layout="constrained")
    for place, contest in enumerate(contests):
        axes = figure.add_subplot(rows, 4, place + 1, xscale="log", xlim=(0.1, 150), title=contest["name"])
        best = max(run["objective"] for run in (contest["short"], contest["long"], *contest["peers"].values()))
        times, values = zip(*contest["long"]["trace"], strict=True)
        axes.step(
            times, [100 * value / best for value in values], "o-", where="post", markevery=[-1], label="elbowroom"
        )
        for name, run in contest["peers"].items():
            colour, mark = MARKS[name]
            axes.plot(run["seconds"], 100 * run["objective"] / best, mark, color=colour, alpha=0.8, label=NAMES[name])
        axes.grid(alpha=0.3)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    figure.supxlabel("seconds")
    figure.supylabel("objective, % of the best")
    figure.savefig(path, dpi=90)
