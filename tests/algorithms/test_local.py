import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from copattern.algorithms.codispersion.local import local_codispersion
from copattern.algorithms.errors import InputError
from copattern.algorithms.notes import Notes
from support import make


def local(a, b, notes=None, **options):
    return (
        local_codispersion(make.surface(a), make.surface(b, "b"), notes=notes or Notes(), **options)
        .assembled()
        .values
    )


@given(
    seed=st.integers(0, 10**6),
    case=st.sampled_from([(10, None), (22, None), (14, 45), (20, 90), (22, 333)]),
)
def test_equals_the_weighted_sum_over_pairs(seed, case):
    rng, (lag, direction) = np.random.default_rng(seed), case
    a, b = np.where(rng.random((2, 7, 8)) < 0.1, np.nan, rng.normal(1e6, 1, (2, 7, 8)))
    row, column = np.nonzero(np.isfinite(a + b))
    dx, dy = 10 * (column[:, None] - column), 10 * (row[:, None] - row)
    if direction is None:
        paired = np.abs(np.hypot(dx, dy) - lag) <= 5
    else:
        east, north = {45: (10, 10), 90: (20, 0), 333: (-10, 20)}[direction]
        paired = ((dx == east) & (dy == north)) | ((dx == -east) & (dy == -north))
    da, db = (v[row, column][:, None] - v[row, column] for v in (a, b))
    window = np.exp(-(dx**2 + dy**2) / (2 * 20**2))
    cross, first, second = (
        window @ (paired * term).sum(axis=1) for term in (da * db, da**2, db**2)
    )
    ours = local(a, b, lag=lag, direction=direction, window=40)
    assert_allclose(ours[row, column], cross / np.sqrt(first * second), atol=1e-9)
    assert np.isnan(ours[np.isnan(a + b)]).all()


def test_shows_where_the_sign_changes(notes):
    a = np.random.default_rng(0).normal(size=(60, 20))
    b = np.vstack([a[:20], np.zeros((20, 20)), -a[40:]])
    values = local(a, b, notes, window=20)
    assert_allclose([values[:14], -values[46:]], 1)
    assert np.isnan(values[26:34]).all()
    assert "does not vary nearby" in notes.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lag": 500}, "longer than the plot"),
        ({"lag": 2}, "No two cells"),
        ({"window": 0}, "WINDOW"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        local(*make.north_east_pair(), **options)
