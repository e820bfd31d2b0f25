"""The built-in losses of single observations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from lmcore._comparison.named_losses import loss_values, rows_of_losses

FORMULAS = {
    "mse": lambda y, f: (y - f) ** 2,
    "mae": lambda y, f: abs(y - f),
    "qlike": lambda y, f: np.log(f) + y / f,
}
EDGES = [np.nan, -np.inf, -2, -0.0, 0, 5e-324, 1e-310, 1e-300, 0.7, 1, 1e200, 1.7e308, np.inf]
every_loss = pytest.mark.parametrize("loss", FORMULAS)


@every_loss
def test_a_loss_follows_its_formula_to_the_edges(loss):
    y, f = np.meshgrid(EDGES, EDGES)
    for pair in ((y, f), (f, y)):
        with np.errstate(all="ignore"):
            expected = FORMULAS[loss](*pair)
        assert_allclose(loss_values(loss, *pair), expected, rtol=1e-14)
        expected[~np.isfinite(pair).all(axis=0)] = np.nan
        assert_allclose(rows_of_losses(loss, *pair, False), expected, rtol=1e-14)


@every_loss
def test_the_layout_changes_no_bit(loss, rng):
    y, f = rng.lognormal(size=(2, 5, 21))
    expected = loss_values(loss, y, f)
    assert_allclose(expected, FORMULAS[loss](y, f), atol=1e-14)
    assert_array_equal(loss_values(loss, y, np.asfortranarray(f)), expected)
    for part in (np.s_[1], np.s_[::-1, ::2], np.s_[:0], np.s_[None]):
        assert_array_equal(loss_values(loss, y[part], f[part]), expected[part], strict=True)
    with pytest.raises(ValueError, match="differ in shape"):
        loss_values(loss, y, f[:, 1:])
