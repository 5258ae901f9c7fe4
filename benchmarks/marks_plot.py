"""The comparison of mark finders as a picture."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.common import Table

SYMBOLS = "os^vDP"


def plot_comparisons(tables: Sequence[Table], path: Path) -> None:
    """A panel for each table of errors by scene and method."""
    compared = [table for table in tables if list(table.headers[:2]) == ["Scene", "Method"]]
    figure = Figure((5.2 * len(compared), 4.2), layout="constrained")
    panels = figure.subplots(1, len(compared), sharex=True, sharey=True, squeeze=False)[0]
    for panel, table in zip(panels, compared, strict=True):
        by_method = defaultdict(list)
        for scene, method, _, rms_px, *_ in table.rows:
            if rms_px and scene != "clean":
                by_method[method].append((rms_px, scene))
        for (method, points), symbol in zip(by_method.items(), SYMBOLS, strict=True):
            ours = {"color": "black", "zorder": 3} if method == "gaugemark" else {"mfc": "none"}
            panel.semilogx(*zip(*points, strict=True), symbol, label=method, **ours)
        panel.set(title=table.title.split(": ")[-1].capitalize(), xlabel="RMS error per axis / px")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.grid(alpha=0.3, which="both")
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=90)
