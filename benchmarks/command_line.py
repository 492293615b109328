"""The Harvard test as a user waits for it, beside a run that only reads the layer."""

from __future__ import annotations

from functools import partial

from harness import HARVARD, header, in_turn, qgis_process, row

TEST = "INPUT=harvard.gpkg SPECIES_FIELD=sp SPECIES_A=tsugca SPECIES_B=pinust SEED=1"
RUNS = {
    "`qgis:basicstatisticsforfields`": (
        "qgis:basicstatisticsforfields",
        "INPUT_LAYER=harvard.gpkg FIELD_NAME=dbh",
    ),
    "`nullmodeltest`, three models of 999 simulations": ("copattern:nullmodeltest", TEST),
    "The same with a chart and a report": (
        "copattern:nullmodeltest",
        f"{TEST} CHART=chart.png REPORT=report.html",
    ),
}


def main() -> None:
    qgis_process("copattern:importcensus", f"INPUT={HARVARD} OUTPUT=harvard.gpkg")
    runs = [partial(qgis_process, *run) for run in RUNS.values()]
    memory, timings = [run()[1] for run in runs], in_turn(runs, 5)
    header("Run of `qgis_process`", "Time", "Times the first", "Memory")
    for label, timing, peak in zip(RUNS, timings, memory):
        row(label, timing, f"{timing.median / timings[0].median:.2f}", f"{peak:.2f} GB")


if __name__ == "__main__":
    main()
