"""The parameters of simulated rasters and stands. `simulation_inputs` reads them back."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterCrs, QgsProcessingParameterExtent

from . import declarations as declare
from .declarations import Parameter, advanced, helped

PATTERNS = (
    "Random",
    "Uniform",
    "Increasing east",
    "Increasing west",
    "Increasing north",
    "Increasing south",
    "Increasing north-east",
    "Increasing north-west",
    "Increasing south-east",
    "Increasing south-west",
    "Central clump",
    "Gaussian random field",
    "Streaked random field",
    "Gradient in a random direction",
    "Clustered counts",
)
PROCESSES = ("Complete spatial randomness", "Thomas cluster process")
RANDOM_FIELD = PATTERNS.index("Gaussian random field")


def area() -> list[Parameter]:
    return [
        helped(
            QgsProcessingParameterExtent("EXTENT", "Plot extent", optional=True),
            "xmin,xmax,ymin,ymax. Default: 0,300,0,300, as in Buckley et al.",
        ),
        helped(
            QgsProcessingParameterCrs("CRS", "CRS", optional=True),
            "A projected CRS. Default: the extent's, or none.",
        ),
    ]


def raster_patterns() -> list[Parameter]:
    return [
        declare.distance(
            "CELL_SIZE", "Cell size", "Default: a fifteenth of the shorter side.", "CRS"
        ),
        *(
            declare.choice(
                f"PATTERN_{letter}",
                f"Pattern {letter}",
                PATTERNS,
                "Gradients toward a corner are quadratic. Streaks run east to west.",
                default=RANDOM_FIELD,
            )
            for letter in "AB"
        ),
        *_pattern_options(),
    ]


def stand() -> list[Parameter]:
    def diameter(name: str, label: str, default: float) -> Parameter:
        help_text = "Of the lognormal distribution of diameters, which is cut off at both ends."
        return advanced(declare.number(name, label, help_text, default=default, within=(0, 10_000)))

    return [
        declare.choice("PROCESS", "Process", PROCESSES, "How each species' stems are placed."),
        declare.whole_number("COUNT", "Stems", "Of all species together.", default=1500),
        declare.whole_number("SPECIES_COUNT", "Species", "Each has at least one stem.", default=2),
        declare.whole_number(
            "GROUPS", "Habitat groups", "1 makes all species independent.", default=1
        ),
        declare.number(
            "CLUSTER_SIZE",
            "Stems in a cluster",
            "Their mean number, for the Thomas process.",
            default=10,
            within=(1, 1e6),
        ),
        declare.distance(
            "CLUSTER_SD",
            "Spread of a cluster",
            "The SD of the stems around its centre. Default: a twentieth of the shorter side.",
            "CRS",
        ),
        declare.choice(
            "MARK_PATTERN",
            "Pattern of diameters",
            PATTERNS,
            "The largest stems stand where it is highest.",
        ),
        *_pattern_options(),
        advanced(
            declare.number(
                "HABITAT_STRENGTH",
                "Habitat preference",
                "How many times denser a species is in its own habitat than elsewhere.",
                default=30,
                within=(1, 1000),
            )
        ),
        diameter("DBH_MIN", "Smallest diameter (cm)", 1),
        diameter("DBH_MAX", "Largest diameter (cm)", 80),
        diameter("DBH_MEDIAN", "Median diameter before the cut (cm)", 15),
        diameter("DBH_SPREAD", "SD of the log diameter", 1),
    ]


def _pattern_options() -> list[Parameter]:
    return [
        declare.number(
            "ANGLE",
            "Angle (degrees)",
            "Turns the patterns anticlockwise.",
            default=0,
            within=(-360, 360),
        ),
        declare.number(
            "NOISE", "Noise", "Its SD, where the pattern's is 1.", default=0, within=(0, 1000)
        ),
        declare.distance(
            "RANGE",
            "Range",
            "The size of random patches: the distance at which correlation falls to 0.05. Default: "
            "a quarter of the shorter side.",
            "CRS",
        ),
    ]
