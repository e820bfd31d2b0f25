"""How long memory passes to products and loss differentials (Kruse, Leschinski and Will 2017)."""

import math
from collections.abc import Sequence
from typing import Any

from .._core.arguments import boolean, real, triple
from .._core.public import public_in


@public_in("lmcore")
def product_memory(
    d_a: float, d_b: float, mean_a: float = 0.0, mean_b: float = 0.0, *, cancelling: bool = False
) -> float:
    """Give the memory of the product of two Gaussian series (Proposition 1).

    Parameters
    ----------
    d_a, d_b : float
        Their memory, from 0 up to 1/2.
    mean_a, mean_b : float
        Their means; only whether they are zero matters.
    cancelling : bool
        Whether the products of their autocovariances sum to zero over all lags. Only then can the
        product be antipersistent.

    Returns
    -------
    float

    References
    ----------
    Kruse, Leschinski and Will (2017), Proposition 1.

    Examples
    --------
    >>> round(lm.product_memory(0.4, 0.3), 2)
    0.2
    """
    first, second = _memory("d_a", d_a), _memory("d_b", d_b)
    # Each series enters linearly with the other's mean as its factor.
    factors = real("mean_b", mean_b), real("mean_a", mean_a)
    linear = [d for d, factor in zip((first, second), factors, strict=True) if factor]
    floor = -math.inf if boolean("cancelling", cancelling) else 0.0
    return max(linear) if linear else max(first + second - 0.5, floor)


@public_in("lmcore")
def loss_differential_memory(
    d: Sequence[float],
    means: Sequence[float] = (0.0, 0.0, 0.0),
    loadings: Sequence[float] = (0.0, 0.0, 0.0),
    d_factor: float | None = None,
) -> float:
    """Give the memory of a differential of squared errors (Propositions 2 to 5).

    Each triple is for the outcome, the first forecast and the second. A series is its mean, plus
    its loading times a common factor, plus a Gaussian part of its own.

    Parameters
    ----------
    d : (float, float, float)
        The memory of those own parts, from 0 up to 1/2.
    means : (float, float, float)
        The means. A forecast is unbiased if its mean is that of the outcome.
    loadings : (float, float, float)
        All zero without common long memory; otherwise at least two are not.
    d_factor : float, optional
        The memory of the common factor, above that of the own parts that it is added to.

    Returns
    -------
    float

    Raises
    ------
    ValueError
        If none of the propositions covers the case.

    References
    ----------
    Kruse, Leschinski and Will (2017), Propositions 2 to 5.

    Examples
    --------
    >>> lm.loss_differential_memory(d=(0.4, 0.3, 0.3), means=(0, 0.5, -0.5))
    0.4
    """
    own = triple("d", d)
    for value in own:
        _memory("d", value)
    centres, weights = triple("means", means), triple("loadings", loadings)
    members = [k for k in range(3) if weights[k]]
    if not members and d_factor is None:
        return _without_factor(own, centres)
    if len(members) < 2 or d_factor is None:
        raise ValueError(
            "A common factor needs d_factor, and at least two loadings that are not zero."
        )
    factor = _memory("d_factor", d_factor)
    if any(own[k] >= factor for k in members):
        raise ValueError(
            "d_factor must exceed the memory of the own parts of the series that share it."
        )
    outsider = next((k for k in range(3) if k not in members), None)
    distinct = len({weights[k] for k in members})
    mu_y, mu_1, mu_2 = centres
    # The factors with which the three series enter the differential linearly.
    slopes = (mu_2 - mu_1, mu_1 - mu_y, mu_y - mu_2)

    if distinct == 1 and not any(slopes):
        return _unbiased_and_balanced(own, factor, outsider)
    if distinct == 1 and outsider is None:
        # Proposition 4 says only "less than d_factor". The factor cancels, which leaves this.
        return _without_factor(own, centres)
    if distinct == 1 and outsider is not None and slopes[outsider]:
        return max(own[outsider], factor)
    terms = [slope * weight for slope, weight in zip(slopes, weights, strict=True)]
    if distinct == len(members) and all(slopes) and abs(sum(terms)) > 1e-12 * max(map(abs, terms)):
        return factor if outsider is None else max(own[outsider], factor)
    raise ValueError(
        "The propositions do not cover this case. They need equal loadings, or else loadings and "
        "means that all differ and do not cancel the factor."
    )


def _without_factor(d: Sequence[float], means: Sequence[float]) -> float:
    """Proposition 2."""
    (d_y, d_1, d_2), (mu_y, mu_1, mu_2) = d, means
    if mu_1 == mu_2 == mu_y:
        return max(max(d_1, d_2) + max(d) - 0.5, 0.0)
    if mu_1 == mu_2:
        return max(d_1, d_2)
    return max(d_y, 2 * d_1 - 0.5 if mu_1 == mu_y else d_1, 2 * d_2 - 0.5 if mu_2 == mu_y else d_2)


def _unbiased_and_balanced(d: Sequence[float], factor: float, outsider: int | None) -> float:
    """Proposition 5."""
    forecasts = max(d[1], d[2])
    if outsider is None:
        return max(forecasts + max(d) - 0.5, 0.0)
    if outsider == 0:
        return max(max(factor, d[0]) + forecasts - 0.5, 0.0)
    return max(2 * max(factor, d[outsider]) - 0.5, d[3 - outsider])


def _memory(name: str, value: Any) -> float:
    if not 0 <= real(name, value) < 0.5:
        raise ValueError(f"{name} must be at least 0 and below 0.5; got {value}.")
    return float(value)
