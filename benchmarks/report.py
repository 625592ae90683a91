"""The measurements as Markdown tables and a plot."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from .measure import LONG, POLICIES, SHORT, Figures
from .peers import MATCH

NAMES = {"note": "the note", "polished": "with the LP", "cp-sat": "CP-SAT", "scip": "SCIP", "highs": "HiGHS"}
SOLVERS = "cp-sat", "scip", "highs"
MARKS = {
    "note": ("0.7", "s"),
    "polished": ("0.3", "D"),
    "cp-sat": ("tab:orange", "o"),
    "scip": ("tab:green", "^"),
    "highs": ("tab:red", "v"),
}


def markdown(results: Figures) -> str:
    contests = results["line"] + results["widths"]
    parts = {
        "The line": (_quality, results["line"]),
        "Widths": (_quality, results["widths"]),
        "Seeds": (_seeds, results["seeds"]),
        "The square": (_quality, results["square"]),
        "Time to match, and memory": (_cost, contests),
        "Growth": (_growth, results["growth"]),
        "Tight schedules": (_tight, results["tight"]),
        "Constraints": (_constrained, results["constraints"]),
        "Costs": (_costs, results["costs"]),
        "Leaving out": (_overfull, results["overfull"]),
        "Re-planning": (_replanning, results["replanning"]),
        "Online": (_policies, results["line"]),
        "Streams": (_streams, results["streams"]),
    }
    return "\n".join(f"## {title}\n\n{table(runs)}\n" for title, (table, runs) in parts.items() if runs)


def _objective(contest: Figures, solver: str) -> float:
    """A solver that ends below the polished start keeps that."""
    peers = contest["peers"]
    return max(peers[solver]["objective"], peers["polished"].get("objective", 0) * (solver in SOLVERS))


def _table(header: list[str], rows: Iterable[list[object]]) -> str:
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _quality(contests: list[Figures]) -> str:
    def own(run: Figures) -> str:
        objective = format(run["objective"], ".6g" if run["objective"] < 1e5 else ",.0f")
        return f"{objective} ({'optimal' if run['status'] == 'optimal' else format(run['gap'], '.2%')})"

    def peer(contest: Figures, solver: str) -> str:
        run = contest["peers"][solver]
        if run["outcome"] != "answered":
            return run["outcome"]
        share = _objective(contest, solver) / contest["short"]["objective"]
        text = f"{share:.{3 if abs(share - 1) < 10 * MATCH else 1}%}"
        gap = f" ({max(0, 1 - _objective(contest, solver) / run['bound']):.1%})" if run.get("bound") else ""
        return (f"**{text}**" if share > 1 + MATCH else text) + gap

    def cpsat(contest: Figures) -> list[str]:
        run = contest.get("cpsat")
        return [f"{run['objective'] / contest['short']['objective']:.1%} ({run['gap']:.1%})"] if run else []

    header = ["instance", "jobs", "peak", f"elbowroom {SHORT} s", f"elbowroom {LONG} s"]
    header += ["`--method cpsat`"] * ("cpsat" in contests[0])
    return _table(
        header + [NAMES[name] for name in contests[0]["peers"]],
        (
            [
                c["name"],
                f"{c['jobs']:,}",
                c["peak"],
                own(c["short"]),
                own(c["long"]),
                *cpsat(c),
                *(peer(c, p) for p in c["peers"]),
            ]
            for c in contests
        ),
    )


def _cost(contests: list[Figures]) -> str:
    def match(contest: Figures, solver: str) -> str:
        run = contest["peers"][solver]
        if run["outcome"] != "answered":
            return run["outcome"]
        value, traces = _objective(contest, solver), (contest["short"]["trace"], contest["long"]["trace"])
        times = [time for trace in traces for time, reached in trace if reached >= value * (1 - MATCH)]
        gained = value > contest["peers"]["polished"].get("objective", 0) * (1 + MATCH)
        return (
            f"{f'{times[0]:.1f}' if times else f'over {LONG}'} / {format(run['reached'], '.1f') if gained else 'start'}"
        )

    return _table(
        ["instance", *(f"s to match {NAMES[p]}" for p in SOLVERS), "MB: elbowroom", *(NAMES[p] for p in SOLVERS)],
        (
            [c["name"], *(match(c, solver) for solver in SOLVERS)]
            + [f"{run['megabytes']:.0f}" for run in (c["long"], *(c["peers"][solver] for solver in SOLVERS))]
            for c in contests
            if any(c["peers"][solver]["outcome"] != "not built" for solver in SOLVERS)
        ),
    )


def _growth(runs: list[Figures]) -> str:
    return _table(
        ["instance", "jobs", "csv, s", "`weighted`, s", "`verify`, s", "`auto`, s", "gain", "gap", "MB"],
        (
            [r["name"], f"{r['jobs']:,}", f"{r['reading']:.2f}"]
            + [f"{r[command]['seconds']:.1f}" for command in ("weighted", "verify", "auto")]
            + [f"{r['auto']['objective'] / r['weighted']['objective'] - 1:.2%}"]
            + ["optimal" if r["auto"]["status"] == "optimal" else f"{r['auto']['gap']:.1%}"]
            + [f"{max(r[command]['megabytes'] for command in ('weighted', 'verify', 'auto')):.0f}"]
            for r in runs
        ),
    )


def _tight(runs: list[Figures]) -> str:
    rows = ([r["name"], f"{r['jobs']:,}", r["peak"], f"{r['seconds']:.1f}" if r["seconds"] else "none"] for r in runs)
    return _table(["instance", "jobs", "peak", "s to a placement"], rows)


def _constrained(runs: list[Figures]) -> str:
    def row(run: Figures) -> list[object]:
        free, own, peer = run["free"], run["auto"], run["cp-sat"]
        plain = f"{peer['objective'] / free['objective']:.1%}" if "objective" in peer else peer["outcome"]
        figures = f"{own['objective'] / free['objective']:.1%}", f"{own['gap']:.1%}"
        improved = f"{run['improve']['objective'] / free['objective']:.1%}"
        seconds = f"{own['solving']:.1f}, {free['solving']:.1f}"
        return [run["name"], f"{run['jobs']:,}", run["constraints"], *figures, seconds, improved, plain]

    header = [
        "instance",
        "jobs",
        "constraints",
        "elbowroom",
        "its gap",
        "s, and without them",
        "`improve`",
        "plain CP-SAT",
    ]
    return _table(header, map(row, runs))


def _seeds(quays: list[Figures]) -> str:
    def row(quay: Figures) -> list[object]:
        values, gap = [run["objective"] for run in quay["runs"]], mean(run["gap"] for run in quay["runs"])
        shares = (f"{pick(values) / max(values):.1%}" for pick in (mean, min))
        return [quay["name"], quay["jobs"], quay["peak"], f"{max(values):,.0f}", *shares, f"{gap:.1%}"]

    return _table(["instance", "jobs", "peak", "best", "mean", "worst", "mean gap"], map(row, quays))


def _costs(runs: list[Figures]) -> str:
    def cost(run: Figures) -> str:
        return "no answer" if run["cost"] is None else f"{run['cost']:,.0f}" + " (proved)" * bool(run["proved"])

    rows = ([r["name"], f"{r['jobs']:,}", cost(r["auto"]), cost(r["cp-sat"])] for r in runs)
    return _table(["instance", "jobs", "elbowroom", "plain CP-SAT"], rows)


def _overfull(runs: list[Figures]) -> str:
    def row(run: Figures) -> list[object]:
        counts, proved = (f"{run[key]:,}" for key in ("jobs", "left_out")), run["least_left_out_proved"]
        return [run["name"], *counts, "yes" if proved else "no", f"{run['gap']:.1%}", f"{run['seconds']:.1f}"]

    return _table(["instance", "jobs", "left out", "proved the fewest", "gap of the rest", "s"], map(row, runs))


def _replanning(runs: list[Figures]) -> str:
    times = "verify", "improve", "slowest"
    rows = ([r["name"], f"{r['jobs']:,}", *(f"{r[key]:.2f}" for key in times), str(r["moves"])[1:-1]] for r in runs)
    return _table(["instance", "jobs", "`verify`, s", "`improve`, s", "slowest, s", "moves"], rows)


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
    """elbowroom's objective as it runs, and each peer's when it reached it, start included; as shares of the best."""
    rows = math.ceil(len(contests) / 4)
    figure = Figure(figsize=(11, 2.6 * rows + 0.5), layout="constrained")
    for place, contest in enumerate(contests):
        axes = figure.add_subplot(rows, 4, place + 1, xscale="log", xlim=(0.3, 150), title=contest["name"])
        peers = {name: _objective(contest, name) for name, run in contest["peers"].items() if "objective" in run}
        best = max(contest["short"]["objective"], contest["long"]["objective"], *peers.values())
        times, values = zip(*contest["long"]["trace"], strict=True)
        axes.step(
            times, [100 * value / best for value in values], "o-", where="post", markevery=[-1], label="elbowroom"
        )
        for name, value in peers.items():
            (colour, mark), run = MARKS[name], contest["peers"][name]
            seconds = contest["peers"]["polished"]["seconds"] + run["reached"] if name in SOLVERS else run["seconds"]
            axes.plot(seconds, 100 * value / best, mark, color=colour, alpha=0.8, label=NAMES[name])
        axes.grid(alpha=0.3)
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.set_xticks([1, 10, 100], ["1", "10", "100"])
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    figure.supxlabel("seconds")
    figure.supylabel("objective, % of the best")
    figure.savefig(path, dpi=90)
