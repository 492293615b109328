"""The report on a null-model test."""

from __future__ import annotations

import numpy as np

from ..algorithms.codispersion.null_results import SOUND_MODELS, ModelTest, NullModelTest
from ..algorithms.codispersion.nulls import NullModel
from ..algorithms.significance import reaches, simulations_to_reach
from . import references
from .codispersion_charts import difference_rows
from .codispersion_report import map_sections, mean_statement, pair_name, strongest_lag
from .phrases import listed, p_statement, p_text
from .report import Block, Figure, Report, Section, Table

_MEANING = {
    NullModel.CSR: (
        "Complete spatial randomness scatters {a} evenly over the plot. It is rejected for many "
        "unrelated patterns merely because both are patchy, so its rejection shows that {a} is not "
        "randomly placed with respect to {b}, not that the two are associated."
    ),
    NullModel.TOROIDAL: (
        "The toroidal shift slides the whole map of {a} and wraps it around the plot, which keeps "
        "its patches. The wrap makes a seam, so this model rejects too often where there is a "
        "trend or the patches are nearly as large as the plot."
    ),
    NullModel.SPECTRAL: (
        "Spectral randomisation draws new maps with the autocorrelation of {a} and no seam. It "
        "rejects too often where both patterns are streaked along the same diagonal."
    ),
    NullModel.LABELLING: (
        "Random labelling shuffles the marks among the stems of {a} where they stand. Its "
        "rejection shows that the marks are arranged in space, as seen against {b}. It says "
        "nothing of where the stems grow, and marks that are patchy for any reason can cause it."
    ),
}


def null_test_report(result: NullModelTest, quantities: tuple[str, str], unit: str) -> Report:
    observed = result.observed
    models = [test.model for test in result.tests]
    caption = (
        "Observed minus expected codispersion under each null model. Blue lags are lower than "
        "expected, red ones higher. Among so many lags some pass the test at one lag by chance; "
        "the envelope allows for that."
    )
    tests: list[Block] = [
        _verdict(result),
        Table(
            [
                "Null model",
                "Simulations",
                "p over all lags",
                "Significant lags",
                "Outside the envelope",
            ],
            [_model_row(test) for test in result.tests],
        ),
        Figure(difference_rows(observed.lags, result.tests, result.alpha, unit), caption),
        *(_MEANING[model].format(a=observed.a.name, b=observed.b.name) for model in models),
    ]
    papers = [references.BUCKLEY_SPECIES, references.CUEVAS, references.MYLLYMAKI]
    if NullModel.LABELLING in models:
        papers.insert(1, references.BUCKLEY_ENVIRONMENT)
    if NullModel.SPECTRAL in models:
        papers.append(references.WAGNER_DRAY)
    return Report(
        f"Co-occurrence of {pair_name(observed)}",
        finding(result, unit),
        [*map_sections(observed, quantities, unit), Section("The tests", tests)],
        papers,
    )


def finding(result: NullModelTest, unit: str) -> str:
    observed, deciding = result.observed, result.deciding
    pair = pair_name(observed)
    figures = f"{mean_statement(observed, unit)}, {p_statement(result.global_p)}"
    needed = simulations_to_reach(result.alpha, tails=1)
    if min(test.simulations for test in deciding) < needed:
        return (
            f"The test of {pair} is inconclusive ({figures}): it takes at least {needed:,} "
            f"simulations to reach α = {result.alpha:g}."
        )
    if not result.associated:
        rejected = [
            test.model.label for test in result.tests if reaches(test.global_p, result.alpha)
        ]
        aside = (
            f" The pattern departs from {listed(rejected)}, which is not enough."
            if rejected
            else ""
        )
        return f"There is no clear evidence that {pair} are associated: {figures}.{aside}"
    if deciding[0].model not in SOUND_MODELS:
        models = listed([test.model.label for test in deciding])
        return (
            f"The pattern of {pair} departs from {models}: "
            f"{figures}. Patchiness alone can cause that, so run the toroidal shift and the "
            "spectral model before calling them associated."
        )
    return _association(result, figures, unit)


def _association(result: NullModelTest, figures: str, unit: str) -> str:
    """The sense comes from the lags that made the test significant, not from the mean."""
    observed = result.observed
    difference = np.array([test.difference for test in result.deciding])
    outside = np.array([test.outside_envelope > 0 for test in result.deciding])
    if not outside.any():
        outside = np.isfinite(difference)
    higher, lower = ((outside & (sign * difference > 0)).max(axis=0) for sign in (1, -1))
    pair = f"In this plot, {pair_name(observed)}"
    together, apart = (
        strongest_lag(observed, sign * observed.values, among, unit) if among.any() else ""
        for sign, among in ((1, higher), (-1, lower))
    )
    if together and apart:
        return (
            f"{pair} are associated in a way that changes with the lag: {figures}. Codispersion "
            f"is above expectation {together} and below it {apart}."
        )
    sign, side = (1, "above") if together else (-1, "below")
    if sign * observed.mean <= 0:
        return (
            f"{pair} are associated at some lags: {figures}. Codispersion is {side} expectation "
            f"{together or apart}."
        )
    relation = "occur together" if together else "avoid each other"
    where = together or apart
    return f"{pair} {relation}: {figures}. Among significant lags it is strongest {where}."


def _verdict(result: NullModelTest) -> str:
    labels = [test.model.label for test in result.deciding]
    source = "the" if len(labels) == 1 else "the larger"
    text = (
        f"The verdict, {p_statement(result.global_p)} at α = {result.alpha:g}, is {source} "
        f"p-value over all lags under {listed(labels)}. Only {result.observed.a.name} was "
        f"randomised, with seed {result.seed}."
    )
    if {test.model for test in result.deciding} != set(SOUND_MODELS):
        text += " It is safer with both the toroidal shift and the spectral model."
    return text


def _model_row(test: ModelTest) -> list[str]:
    tested = int(test.tested.sum())
    return [
        test.model.label.capitalize(),
        f"{test.simulations:,}",
        p_text(test.global_p),
        *(
            f"{int(np.nansum(flags)):,} of {tested:,}"
            for flags in (test.significant, test.outside_envelope)
        ),
    ]
