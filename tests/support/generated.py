"""Seeded series of many shapes, handed to lmcore in many ways."""

import numpy as np

import lmcore as lm

SHAPES = (
    lambda g, e: e,
    lambda g, e: e.cumsum(),
    lambda g, e: np.diff(e, prepend=0),
    lambda g, e: np.convolve(e, g.uniform(-0.95, 0.95) ** np.arange(e.size))[: e.size],
    lambda g, e: lm.fracdiff(e, -g.uniform(-0.4, 1.2)),
    lambda g, e: g.standard_t(1.5, e.size),
    lambda g, e: np.exp(2 * e),
    lambda g, e: np.round(3 * e),
    lambda g, e: e + np.linspace(0, g.uniform(1, 50), e.size),
    lambda g, e: e + 10.0 * (np.arange(e.size) > g.integers(e.size)),
    lambda g, e: e + 5 * np.sin(g.uniform(0, np.pi) * np.arange(e.size)),
    lambda g, e: e * np.exp(np.linspace(-2, 2, e.size)),
    lambda g, e: e + 1000,
)


class Inputs(np.random.Generator):
    """Input number i of a case depends on i alone."""

    def __init__(self, number):
        super().__init__(np.random.PCG64(number))

    def pick(self, choices):
        return choices[self.integers(len(choices))]

    def whole(self, low, high):
        return int(self.integers(low, high + 1))

    def length(self, low, high):
        """Mostly short, where the edge cases are."""
        return int(low * ((high + 1) / low) ** self.random() ** 1.5)

    def of_length(self, n):
        return self.pick(SHAPES)(self, self.standard_normal(n))

    def series(self, low=8, high=600):
        return self.of_length(self.length(low, high))

    def forecasts(self, count, low=24, high=400):
        actual = self.series(low, high)
        return actual, *(actual + self.of_length(actual.size) for _ in range(count))

    def through(self, call, x, power=0):
        """Call with x alone or among others, in any layout, and in units that go with a power."""
        scale = 2.0 ** self.pick([0, 0, -100, 100])
        x, way = x * scale, self.integers(4)
        if way == 3:
            batch = self.standard_normal((self.whole(1, 10), x.size))
            batch[row := self.integers(len(batch))] = x
            found = np.asarray(call(np.asfortranarray(batch) if row % 2 else batch))[row]
            if np.isnan(found).all():
                call(x)  # which must then refuse it
        else:
            found = call([x, x.tolist(), x[::-1].copy()[::-1]][way])
        return np.asarray(found) / scale**power
