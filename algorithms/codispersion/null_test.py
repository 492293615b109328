"""Tests a codispersion map against null models that randomise A and keep B."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..grid import Surface
from ..montecarlo import Runner
from ..notes import Notes, counted
from ..rasterize import GriddedStems
from ..significance import Chance, global_envelope, reaches, simulations_to_reach, two_sided_p
from .estimator import Estimate, Estimator
from .lags import Lags
from .maps import codispersion
from .null_results import ModelTest, NullModelTest
from .nulls import NullModel, Simulator, applicable_models, simulator_for

MAX_STORED_VALUES = 200_000_000
CELLS_IN_A_BATCH = 64_000
STEADY = 4999


def null_model_test(
    a: GriddedStems,
    b: Surface,
    lags: Lags,
    *,
    models: Sequence[NullModel] | None = None,
    chance: Chance,
    runner: Runner,
    notes: Notes,
) -> NullModelTest:
    """The test at each lag and over all lags, for each model. Default: all models that apply."""
    models = applicable_models(a, models, notes)
    if chance.simulations * len(lags) > MAX_STORED_VALUES:
        raise InputError(
            f"{chance.simulations:,} simulations at {len(lags):,} lags pass the limit of "
            f"{MAX_STORED_VALUES:,} stored values. Increase LAG_STEP or lower SIMULATIONS."
        )
    observed = codispersion(a.surface, b, lags, notes=notes)
    estimator = Estimator(b.cut(a.plot.box), a.surface.valid[a.plot.box], lags)
    tests = []
    for index, model in enumerate(models):
        # A stream for each model keeps its result the same whichever others run.
        generator = runner.generator((model,))
        simulator = simulator_for(model, a, chance.simulations, generator, notes)
        batches = runner.stage(index, len(models)).run(
            partial(_simulate, simulator, estimator),
            simulator.simulations,
            batch_size=max(1, CELLS_IN_A_BATCH // estimator.transform_size),
            stream=(model,),
        )
        null = np.concatenate(list(batches), axis=1)
        tests.append(judge(model, observed.estimate, *null, alpha=chance.alpha, notes=notes))
    result = NullModelTest(observed, tuple(tests), chance.alpha, runner.seed)
    if not result.deciding:
        raise InputError(
            "No lag is defined in every simulated map, so nothing can be tested: the data are too "
            "sparse. Use larger cells, a wider BANDWIDTH or EMPTY_AS_ZERO."
        )
    warn_if_borderline(result.global_p, chance, notes)
    return result


def warn_if_borderline(global_p: float, chance: Chance, notes: Notes) -> None:
    """Extreme ranks rest on the few most extreme maps, so this p varies more than most by seed."""
    near = chance.alpha / 2 <= global_p <= 2 * chance.alpha
    if near and simulations_to_reach(chance.alpha, tails=4) < chance.simulations < STEADY:
        notes.warn(
            f"The verdict (p = {global_p:.3g}) is close to α, and another seed may give the other "
            f"answer. Use {STEADY:,} SIMULATIONS or more before you rely on it."
        )


def _simulate(
    simulator: Simulator, estimator: Estimator, generator: np.random.Generator, batch: range
) -> Floats:
    """The batch's codispersion, and its pairs if they vary, along the first axis."""
    estimate = estimator(simulator.draw(generator, batch))
    if simulator.moves_nodata:
        return np.stack(np.broadcast_arrays(estimate.codispersion, estimate.pairs))
    return estimate.codispersion[None]


def judge(
    model: NullModel,
    observed: Estimate,
    null: Floats,
    null_pairs: Floats | None = None,
    *,
    alpha: float,
    notes: Notes,
) -> ModelTest:
    """Compare the observed map with simulated ones, which are the rows of `null`."""
    defined = np.isfinite(null)
    usable = np.asarray(defined.any(axis=1))
    tested = np.isfinite(observed.codispersion) & defined[usable].all(axis=0) & usable.any()
    _report_losses(model, observed, usable, tested, alpha, notes)

    def at_all_lags(values: np.ndarray | float) -> Floats:
        full = np.full(len(tested), np.nan)
        full[tested] = values
        return full

    if not tested.any():
        return ModelTest(model, int(usable.sum()), np.nan, *[at_all_lags(np.nan)] * 7)
    values, null = observed.codispersion[tested], null[np.ix_(usable, tested)]
    null_mean = null.mean(axis=0)
    if null_pairs is not None:
        # Departures scale with 1/√pairs (Mrkvička et al. 2021). Rescaling the simulated maps to
        # the observed map's pairs ranks them alike, and keeps the envelope in units of ρ.
        centre = (null_mean * len(null) + values) / (len(null) + 1)
        gain = np.sqrt(null_pairs[np.ix_(usable, tested)] / observed.pairs[tested])
        null = centre + (null - centre) * gain
    p_value, envelope = two_sided_p(values, null), global_envelope(values, null, alpha)
    return ModelTest(
        model,
        simulations=len(null),
        global_p=envelope.p_value,
        null_mean=at_all_lags(null_mean),
        difference=at_all_lags(values - null_mean),
        p_value=at_all_lags(p_value),
        significant=at_all_lags(reaches(p_value, alpha)),
        envelope_low=at_all_lags(envelope.low),
        envelope_high=at_all_lags(envelope.high),
        outside_envelope=at_all_lags(envelope.outside),
    )


def _report_losses(
    model: NullModel,
    observed: Estimate,
    usable: np.ndarray,
    tested: np.ndarray,
    alpha: float,
    notes: Notes,
) -> None:
    kept = int(usable.sum())
    if not tested.any():
        notes.warn(f"No test under {model.label}: no lag is defined in all its simulated maps.")
        return
    if kept < len(usable):
        lost = counted(len(usable) - kept, "simulated map")
        notes.warn(f"Under {model.label}, left out {lost} with no defined lag.")
    if tested.sum() < np.isfinite(observed.codispersion).sum():
        notes.warn(
            f"Under {model.label}, left out {int((~tested).sum()):,} of {len(tested):,} lags that "
            "are undefined in at least one map."
        )
    if kept < (needed := simulations_to_reach(alpha, tails=2)):
        overall = kept < simulations_to_reach(alpha, tails=1)
        which = "neither a single lag nor the test over all lags" if overall else "no single lag"
        notes.warn(
            f"Too few simulations: with {kept:,}, {which} can reach α = {alpha:g}. "
            f"At least {needed:,} SIMULATIONS are needed."
        )
