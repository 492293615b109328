"""What a rejection of each null model does and does not show."""

from __future__ import annotations

from collections.abc import Sequence

from ..algorithms.codispersion.null_results import NullModelTest
from ..algorithms.codispersion.nulls import NullModel
from ..algorithms.significance import reaches
from . import references

_MEANING = {
    NullModel.CSR: (
        "Complete spatial randomness scatters {a} evenly over the plot. It is rejected for many "
        "unrelated patterns merely because both are patchy, so its rejection shows that {a} is not "
        "randomly placed with respect to {b}, not that the two are associated."
    ),
    NullModel.TOROIDAL: (
        "The toroidal shift slides the whole map of {a} and wraps it around the plot, which keeps "
        "its patches. The wrap makes a seam, so this model alone rejects too often where there is "
        "a trend or the patches are nearly as large as the plot."
    ),
    NullModel.SPECTRAL: (
        "Spectral randomisation draws new maps with the autocorrelation of {a} and no seam. Its "
        "rejection shows that {a} and {b} covary more than unrelated patterns of that grain would. "
        "It does not show why: both may follow something else."
    ),
    NullModel.LABELLING: (
        "Random labelling shuffles the marks among the stems of {a} where they stand. Its "
        "rejection shows that the marks are arranged in space, as seen against {b}. It says "
        "nothing of where the stems grow, and marks that are patchy for any reason can cause it."
    ),
}

_JOINT_MODELS = (NullModel.CSR, NullModel.LABELLING, NullModel.TOROIDAL)

# By which of the three were rejected.
_JOINT_READING = {
    (False, False, False): "Neither the places nor the sizes of {a} show a link with {b}.",
    (True, False, False): (
        "The stems of {a} are clumped, but the clumps follow {b} no more than shifted clumps do, "
        "and sizes add nothing. There is no sign of dependence on {b}."
    ),
    (False, True, False): (
        "Where {a} grows is unrelated to {b}, so the overall link is weak, but the sizes of its "
        "stems vary with {b}, as they would if {b} affected growth."
    ),
    (
        True,
        False,
        True,
    ): "The link between {a} and {b} lies in where the stems stand, not in their sizes.",
    (True, True, False): (
        "The sizes of the stems of {a} vary with {b}. The stems are clumped too, but their places "
        "need not depend on {b}."
    ),
    (True, True, True): "Both where {a} grows and how large it gets are linked with {b}.",
}


def meanings(models: Sequence[NullModel], a: str, b: str) -> list[str]:
    return [_MEANING[model].format(a=a, b=b) for model in models]


def joint_reading(result: NullModelTest) -> list[str]:
    """After Table 4 of Buckley et al. (2016, New Phytologist), if all three models ran."""
    tests = {test.model: test for test in result.tests if test.tested.any()}
    if not set(_JOINT_MODELS) <= set(tests):
        return []
    csr, labelling, toroidal = (
        bool(reaches(tests[model].global_p, result.alpha)) for model in _JOINT_MODELS
    )
    outcome = "; ".join(
        f"{model.label} {'rejected' if rejected else 'not rejected'}"
        for model, rejected in zip(_JOINT_MODELS, (csr, labelling, toroidal))
    )
    reading = _JOINT_READING.get((csr, labelling, toroidal))
    paragraphs = [f"Over all lags: {outcome}."]
    if reading is None:
        return [
            f"{paragraphs[0]} This is none of the six outcomes that Buckley et al. interpret in "
            "their Table 4, so rely on the verdict."
        ]
    reading = reading.format(a=result.observed.a.name, b=result.observed.b.name)
    paragraphs[0] += f" Read as in Table 4 of Buckley et al.: {reading}"
    if toroidal and not result.associated:
        paragraphs.append(
            "The spectral model does not bear out the toroidal shift, whose seam may explain its "
            "rejection. Treat this reading as a hypothesis."
        )
    return paragraphs


def papers_for(models: Sequence[NullModel]) -> list[str]:
    return [
        references.BUCKLEY_SPECIES,
        *[references.BUCKLEY_ENVIRONMENT] * (NullModel.LABELLING in models),
        references.CUEVAS,
        references.MYLLYMAKI,
        *[references.WAGNER_DRAY] * (NullModel.SPECTRAL in models),
    ]
