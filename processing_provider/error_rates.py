from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import declarations as declare
from . import groups, simulation_groups
from .base import NULL_MODEL_TESTS, Algorithm

if TYPE_CHECKING:
    from .inputs import Inputs
    from .outputs import Outputs


class ErrorRates(Algorithm):
    """Measures how often the null-model tests reject, for simulated patterns on a plot like yours.

    With no effect the two patterns are independent, and the rates are type I errors. With one,
    they are the power to find a correlation of that size.

    Rates are given for each lag alone, for at least one lag, and for the test over all lags. The
    model "both" is the verdict.
    """

    ID = "errorrates"
    TITLE = "Error rates and power"
    GROUP = NULL_MODEL_TESTS
    TAGS = ("type i error", "power", "false positive", "simulation", "calibration", "design")

    def initAlgorithm(self, config: Any = None) -> None:
        self.declare(
            *simulation_groups.area(),
            groups.boundary(),
            *simulation_groups.raster_patterns(),
            declare.number(
                "EFFECT",
                "Effect",
                "The correlation planted between A and B. 0 gives the type I error.",
                default=0,
                within=(-1, 1),
            ),
            declare.whole_number("TRIALS", "Trials", "Pairs to simulate and test.", default=200),
            *groups.lags("CRS"),
            groups.nulls(with_labelling=False),
            *groups.chance(),
            *groups.compute(),
            declare.table_output(
                "TABLE", "Error rates", "A row for each model and rule.", main=True
            ),
            groups.chart(),
        )
        self.declare_results(groups.seed_used(), groups.finding())

    def analyse(self, inputs: Inputs, outputs: Outputs) -> None:
        from ..algorithms.codispersion.error_rates import error_rates
        from ..ui.error_rate_charts import error_rate_finding, error_rate_rows
        from .simulation_inputs import pattern_pair

        effect, notes = inputs.number("EFFECT"), inputs.notes
        pair = pattern_pair(inputs, effect)
        pair.warn_if_not_independent(notes)
        result = error_rates(
            pair,
            inputs.lag_options().resolve(pair.grid.bounds, pair.grid.cell, notes, for_test=True),
            trials=inputs.integer("TRIALS"),
            models=inputs.null_models(),
            chance=inputs.chance(),
            runner=inputs.runner(),
            notes=notes,
        )
        outputs.table("TABLE", result.table)
        outputs.chart(lambda: error_rate_rows(result, effect))
        outputs.numbers(SEED_USED=inputs.seed)
        outputs.finding(error_rate_finding(result, effect))
