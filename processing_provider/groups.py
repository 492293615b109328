"""The groups of parameters that algorithms share. `Inputs` reads them back."""

from __future__ import annotations

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputString,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
)

from . import declarations as declare
from .declarations import Parameter, advanced, helped

STATISTICS = (
    "Count",
    "Presence",
    "Total basal area",
    "Mean basal area",
    "Sum of marks",
    "Mean of marks",
    "Species richness",
    "Shannon diversity",
    "Inverse Simpson diversity",
)
DIAMETER_UNITS = ("cm", "mm", "m", "inch")
LAG_LAYOUTS = ("Regular steps", "20 × 10 layout of Buckley et al.")
KERNELS = ("Epanechnikov", "Biweight", "Triangular", "Uniform", "Gaussian")
TRENDS = ("None", "Plane", "Quadratic surface")
NULL_MODELS = (
    "Complete spatial randomness",
    "Toroidal shift",
    "Spectral randomisation",
    "Random labelling",
)
ADJUSTMENTS = ("Holm", "Bonferroni", "Benjamini–Hochberg")
WEIGHTINGS = ("Equal", "Abundance", "Basal area")
PRESENCE_NULLS = (
    "Random patterns",
    "Random assignment",
    "Random shifts",
    "Rotation and reflection",
)

LAG_RASTER = "Codispersion by lag (a cell is a lag, not a place)"


def stems(*, species_optional: bool = False) -> list[Parameter]:
    return [
        declare.points(
            "INPUT", "Stems", "A point for each stem, in a projected CRS or in plot coordinates."
        ),
        declare.preselecting(
            "species",
            declare.field(
                "SPECIES_FIELD",
                "Species field",
                "The field that names each stem's species, as text or a number.",
                optional=species_optional,
            ),
        ),
        advanced(
            declare.expression(
                "FILTER",
                "Only stems for which",
                "An expression such as dbh_cm >= 10. The other stems are counted in the log. "
                "Default: all stems.",
            )
        ),
    ]


def species(default: str) -> Parameter:
    names = declare.text("SPECIES", "Species", f"Names joined by commas. {default}", optional=True)
    return declare.with_species_list(names, several=True)


def samples(*, optional: bool = False) -> list[Parameter]:
    help_text = "A number at each site. Sites that lack either value are left out and counted."
    return [
        declare.points(
            "INPUT",
            "Sample points",
            "In a projected CRS or in plot coordinates.",
            optional=optional,
        ),
        declare.field("FIELD_A", "Field A", help_text, optional=optional),
        declare.field("FIELD_B", "Field B", help_text, optional=optional),
    ]


def measure() -> list[Parameter]:
    return [
        declare.choice(
            "STATISTIC",
            "Statistic",
            STATISTICS,
            "What is measured. Basal area is in m². The last three describe a community, so "
            "tests refuse them.",
        ),
        declare.field(
            "MARK_FIELD",
            "Diameter or other mark",
            "Needed for basal area and marks. Stems that lack it are left out and counted.",
            optional=True,
        ),
        declare.choice(
            "DBH_UNIT", "Unit of the diameter", DIAMETER_UNITS, "Used for basal area only."
        ),
        advanced(
            declare.switch(
                "EMPTY_AS_ZERO",
                "Means in empty cells are 0",
                "A mean or an inverse Simpson index of no stems is NoData. This makes it 0, as in "
                "the code of Buckley et al.",
            )
        ),
    ]


def boundary() -> Parameter:
    polygons = [QgsProcessing.SourceType.TypeVectorPolygon]
    return helped(
        QgsProcessingParameterFeatureSource("BOUNDARY", "Plot boundary", polygons, None, True),
        "The surveyed area as polygons. With an extent too, the plot is what they share.",
    )


def window() -> list[Parameter]:
    return [
        helped(
            QgsProcessingParameterExtent("EXTENT", "Plot extent", optional=True),
            "The surveyed rectangle: xmin,xmax,ymin,ymax. Default: the box around all stems.",
        ),
        boundary(),
    ]


def plot() -> list[Parameter]:
    return [
        *window(),
        declare.distance(
            "CELL_SIZE",
            "Cell size",
            "In map units. Cells that lie only partly in the plot are NoData. Default: a size that "
            "fits the plot and gives about 900 cells, or fewer if stems are sparse.",
            "INPUT",
        ),
    ]


def neighbourhoods() -> list[Parameter]:
    return [
        declare.distance(
            "RADIUS", "Radius", "Of a stem's neighbourhood, in map units. Default: 10 m.", "INPUT"
        ),
        min_count(),
        advanced(
            declare.whole_number(
                "SHIFTS",
                "Toroidal shifts",
                "0 takes all shifts at once. The paper samples 1,000.",
                default=0,
                least=0,
            )
        ),
    ]


def min_count() -> Parameter:
    return declare.whole_number(
        "MIN_COUNT", "Fewest stems", "Rarer species are listed and left out.", default=10
    )


def rasters(*, optional: bool = False) -> list[Parameter]:
    return [
        declare.raster("RASTER_A", "Raster A", "The first variable.", optional=optional),
        declare.band("BAND_A", "Band of A", "RASTER_A", optional=optional),
        declare.raster(
            "RASTER_B",
            "Raster B",
            "The second variable, which may be another band of the same file, or in any CRS. Both "
            "are brought to the coarser grid and cut to their overlap.",
            optional=optional,
        ),
        declare.band("BAND_B", "Band of B", "RASTER_B", optional=optional),
    ]


def lags(
    parent: str,
    step: str = "the cell size, widened in a test to keep within 25 steps",
    width: str = "the cell size",
) -> list[Parameter]:
    """`parent` is the layer whose map units the distances are in."""
    return [
        declare.distance(
            "MAX_LAG",
            "Maximum lag",
            "The longest lag along each axis. Default: a quarter of the plot's shorter side, or "
            "250 cells on a raster of over 25 million.",
            parent,
        ),
        *map(
            advanced,
            [
                declare.distance(
                    "LAG_STEP", "Lag step", f"For regular steps. Default: {step}.", parent
                ),
                declare.choice(
                    "LAG_LAYOUT",
                    "Lag layout",
                    LAG_LAYOUTS,
                    "Regular steps favour no direction. The other repeats the papers' figures.",
                ),
                declare.choice("KERNEL", "Kernel", KERNELS, "Weighs the pairs near each lag."),
                declare.distance(
                    "BANDWIDTH",
                    "Bandwidth",
                    f"The kernel's half-width, or the Gaussian's SD. Default: {width}.",
                    parent,
                ),
                declare.distance(
                    "BANDWIDTH_B",
                    "Bandwidth for B",
                    "For B's variogram. Default: BANDWIDTH.",
                    parent,
                ),
                declare.distance(
                    "BANDWIDTH_AB",
                    "Bandwidth for A with B",
                    "For the cross-variogram. Default: BANDWIDTH.",
                    parent,
                ),
            ],
        ),
    ]


def detrend() -> Parameter:
    return declare.choice(
        "DETREND", "Detrend", TRENDS, "Removes a least-squares trend from both variables first."
    )


def direction() -> Parameter:
    return declare.number(
        "DIRECTION",
        "Direction (degrees clockwise from north)",
        "Default: all directions.",
        within=(-360, 360),
    )


def nulls(*, with_labelling: bool = True, default: list[int] | None = None) -> Parameter:
    usual = "those two" if default else "all that apply"
    return advanced(
        declare.choices(
            "NULL_MODELS",
            "Null models" if default else "Null models (none: all that apply)",
            NULL_MODELS if with_labelling else NULL_MODELS[:3],
            "How A is randomised. The verdict rests on the toroidal shift and the spectral model. "
            f"Default: {usual}.",
            default,
        )
    )


def adjustment() -> Parameter:
    return declare.choice(
        "ADJUSTMENT",
        "Adjustment for many tests",
        ADJUSTMENTS,
        "Holm and Bonferroni limit the chance of any false finding; Benjamini–Hochberg, their "
        "share.",
    )


def seed() -> Parameter:
    return declare.whole_number(
        "SEED",
        "Random seed",
        "The same seed gives the same result. Default: one is drawn, and returned as SEED_USED.",
        least=0,
    )


def alpha(default: float) -> Parameter:
    help_text = "A p-value at or below it is significant."
    return declare.number("ALPHA", "Significance level", help_text, default=default, within=(0, 1))


def chance(
    simulations: int | None = 999, help_text: str = "For each null model."
) -> list[Parameter]:
    least = 0 if simulations == 0 else 1
    return [
        declare.whole_number(
            "SIMULATIONS", "Simulations", help_text, default=simulations, least=least
        ),
        alpha(0.05),
        seed(),
    ]


def adjusted_chance() -> list[Parameter]:
    return chance(None, "Default: enough to reach the adjusted level, up to 49,999.")


def pattern_fit() -> list[Parameter]:
    tolerance = "How near a pattern's patchiness must come to the map's: the limit on φ."
    blocks = (
        "Patterns start from the map cut into this many blocks a side. Use fewer for large patches."
    )
    return [
        advanced(
            declare.number("TOLERANCE", "Tolerance", tolerance, default=0.01, within=(0, 100))
        ),
        advanced(declare.whole_number("BLOCKS", "Blocks a side", blocks, default=4)),
    ]


def compute() -> list[Parameter]:
    threads = "On this computer. The result does not depend on it. Default: all cores."
    scheduler = (
        "The address of a Dask scheduler on a trusted network, such as tcp://127.0.0.1:8786. Its "
        "workers run the simulations, with the same result. Default: none."
    )
    return [
        advanced(declare.whole_number("WORKERS", "Threads", threads)),
        advanced(declare.text("SCHEDULER", "Dask scheduler", scheduler, optional=True)),
    ]


def chart() -> Parameter:
    formats = "PNG files (*.png);;SVG files (*.svg);;PDF files (*.pdf)"
    return declare.file_output("CHART", "Chart", formats, "A PNG, SVG or PDF, by its extension.")


def report() -> Parameter:
    help_text = "One HTML file with the finding, charts, settings and papers to cite."
    return declare.file_output("REPORT", "Report", "HTML files (*.html)", help_text)


def finding() -> Parameter:
    return QgsProcessingOutputString("FINDING", "Finding")


def seed_used() -> Parameter:
    return declare.number_result("SEED_USED", "Seed used")


def map_summary() -> list[Parameter]:
    return [
        declare.number_result("MEAN", "Mean codispersion"),
        declare.number_result("SD", "Standard deviation over the lags"),
        declare.number_result("MINIMUM", "Lowest codispersion"),
        declare.number_result("MAXIMUM", "Highest codispersion"),
    ]


def map_outputs() -> list[Parameter]:
    return [
        declare.raster_output("OUTPUT", LAG_RASTER, "A GeoTIFF of codispersion by lag."),
        declare.table_output("TABLE", "Lags", "A row for each lag, with its semivariances."),
        chart(),
        report(),
    ]


def test_outputs() -> list[Parameter]:
    return [
        declare.raster_output(
            "OUTPUT", LAG_RASTER, "The observed map, then five bands for each model."
        ),
        declare.table_output("TABLE", "Tests by lag", "A row for each model and lag."),
        declare.table_output("SUMMARY", "Tests over all lags", "A row for each model."),
        chart(),
        report(),
    ]


def test_results() -> list[Parameter]:
    verdict = declare.number_result("GLOBAL_P", "The verdict's p-value over all lags")
    return [*map_summary(), verdict, seed_used(), finding()]


def pair_results() -> list[Parameter]:
    count = declare.number_result("SIGNIFICANT_PAIRS", "Pairs significant after adjustment")
    return [count, seed_used(), finding()]
