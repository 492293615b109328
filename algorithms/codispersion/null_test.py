"""Tests a codispersion map against null models that randomise A and keep B."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..arrays import Floats
from ..grid import Surface
from ..montecarlo import Runner
from ..notes import Notes
from ..significance import Chance
from .judging import concluded, judge, require_storable
from .lags import Lags
from .maps import codispersion
from .null_results import NullModelTest
from .nulls import (
    NullModel,
    Simulator,
    Subject,
    applicable_models,
    box_of,
    simulator_for,
    surface_of,
)
from .partners import Partners
from .spectral import warn_without_spectral

CELLS_IN_A_BATCH = 360_000


def null_model_test(
    a: Subject,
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
    require_storable(chance.simulations, len(lags))
    surface = surface_of(a)
    observed = codispersion(surface, b, lags, notes=notes)
    if NullModel.TOROIDAL in models and NullModel.SPECTRAL not in models:
        warn_without_spectral(surface, notes)
    box = box_of(a)
    partners = Partners([b.cut(box)], surface.valid[box], lags)
    tests = []
    for index, model in enumerate(models):
        simulator = simulator_for(model, a, chance.simulations, runner, notes)
        null = simulate(simulator, partners, runner.stage(index, len(models)))
        tests.append(
            judge(
                model,
                observed.estimate,
                *null,
                alpha=chance.alpha,
                each=runner.on_threads,
                notes=notes,
            )
        )
        del null  # before the next model's maps are made
    return concluded(
        NullModelTest(observed, tuple(tests), chance.alpha, runner.seed), chance, notes
    )


def simulate(simulator: Simulator, partners: Partners, runner: Runner) -> Floats:
    """Codispersion by (partner, simulation, lag), and last the pairs if NoData moves."""
    batches = runner.run(
        partial(_simulate_batch, simulator, partners),
        simulator.simulations,
        batch_size=max(1, CELLS_IN_A_BATCH // partners.transform_size),
        # A stream for each model keeps its result the same whichever others run.
        stream=(simulator.model,),
    )
    first = next(batches)
    null = np.empty((len(first), simulator.simulations, first.shape[2]))
    done = first.shape[1]
    null[:, :done] = first
    for batch in batches:
        null[:, done : done + batch.shape[1]] = batch
        done += batch.shape[1]
    return null


def _simulate_batch(
    simulator: Simulator,
    partners: Partners,
    generator: np.random.Generator,
    batch: range,
) -> Floats:
    values, pairs = partners.codispersions(simulator.draw(generator, batch))
    if simulator.moves_nodata:
        return np.concatenate([values, np.broadcast_to(pairs, values[:1].shape)])
    return values
