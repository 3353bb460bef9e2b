"""Simulators for the calibration. They use nothing of the library's.

Every study has a species and a design of its own, so that no rate is that of one lucky truth.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass
class Study:
    """Lengths are drawn as shares of L∞, and times as multiples of 1/k."""

    rng: np.random.Generator
    n: int

    def __post_init__(self):
        draw = self.rng.uniform
        self.linf, self.k = draw(100, 400), np.exp(draw(np.log(0.06), np.log(0.3)))
        self.born, self.tape = self.linf * draw(0.15, 0.3), self.linf * draw(0.003, 0.008)
        self.oldest, self.liberty = draw(2, 3.2) / self.k, draw(0.4, 0.7) / self.k
        self.cv, self.thinning = draw(0.05, 0.1), draw(0, 1)
        self.l50, self.width = self.linf * draw(0.55, 0.7), self.linf * draw(0.05, 0.12)

    def length(self, age, linf=None, k=None, shape=1):
        """Von Bertalanffy's curve; or with a shape of −1 the logistic, and near 0 Gompertz's."""
        linf, k = self.linf if linf is None else linf, self.k if k is None else k
        k = k * (1.5 - shape / 2)  # so that all three level off at about the same age
        return (linf**shape - (linf**shape - self.born**shape) * np.exp(-k * age)) ** (1 / shape)

    def ages(self, n, oldest, thinning=None):
        """Each year's class is smaller than the last, by e^−thinning over the whole span."""
        rate = self.thinning if thinning is None else thinning
        return -np.log1p(self.rng.random(n) * np.expm1(-rate)) / rate * oldest

    def own(self, n, varies):
        """Each animal's L∞ and k."""
        linf = self.linf * self.rng.normal(1, self.cv * (varies == "linf"), n)
        shape = (3 * self.cv) ** -2
        return linf, self.k * (self.rng.gamma(shape, 1 / shape, n) if varies == "k" else 1)

    def slips(self, lengths, share):
        """Some lengths are a quarter too long."""
        return lengths * np.where(self.rng.random(len(lengths)) < share, 1.25, 1)

    def tags(
        self, varies=None, tape=1, shape=1, shift=0, slips=0, liberty=1, fresh_k=False, pace=0
    ):
        """Both lengths are measured with error. `fresh_k` draws k anew at release.

        `pace` is the CV of a factor on each increment, as Francis has it.
        """
        rng, n = self.rng, self.n
        age, years = self.ages(n, 0.7 * self.oldest), rng.uniform(0.08, 1, n) * self.liberty
        years, (linf, k) = years * liberty, self.own(n, "k" if fresh_k else varies)
        first, second = (self.length(t, linf, k, shape) for t in (age, age + years))
        if fresh_k:
            first = self.length(age)
            second = first + (linf - first) * (1 - np.exp(-k * years))
        second = first + (second - first) * rng.normal(1, pace, n)
        first, second = (x + rng.normal(0, tape * self.tape, n) for x in (first, second))
        columns = {"release_length": self.slips(first, slips), "years": years}
        return pd.DataFrame(columns | {"recapture_length": second + shift * self.tape})

    def aged(self, scatter="linf", shape=1, thinning=None, gear=None, misread=0, lost=0, slips=0):
        """`scatter` is "even", "proportional" to length, or from each animal's own "linf"."""
        rng, n = self.rng, 8 * self.n
        age = self.ages(n, self.oldest, thinning)
        length = self.length(age, *self.own(n, scatter), shape)
        sd = {"even": self.cv * self.linf / 2.5, "proportional": self.cv * length}
        length = self.slips(np.abs(length + rng.normal(0, sd.get(scatter, self.tape), n)), slips)
        read = np.abs(age * rng.normal(1, misread, n)) - lost * (age - self.oldest / 2).clip(0)
        table = pd.DataFrame({"age": read, "length": length})
        if gear is not None:  # 0 for sharp limits, or the share of L∞ over which each one fades
            felt = length + gear * self.linf * rng.logistic(size=n)
            table = table[(felt > self.gear[0]) & (felt < self.gear[1])]
        return table.head(self.n)

    @property
    def gear(self):
        return self.born + 0.2 * (self.linf - self.born), 0.87 * self.linf

    def staged(self, ceiling=1, floor=0):
        length = self.rng.uniform(self.born, self.linf, self.n)
        share = 1 / (1 + 19 ** (-(length - self.l50) / self.width))
        mature = self.rng.random(self.n) < floor + (ceiling - floor) * share
        return pd.DataFrame({"length": length, "mature": mature.astype(int)})

    def weighed(self, stouter=0):
        """W = 0.000005 L³·¹, unless the adults are stouter."""
        length = self.rng.uniform(self.born, self.linf, self.n)
        weight = 5e-6 * length**3.1 * np.maximum(length / self.l50, 1) ** stouter
        return pd.DataFrame(
            {"length": length, "weight": weight * self.rng.lognormal(0, 0.1, self.n)}
        )

    def samples(self, pulse=0.1):
        """Length frequencies from six dates. Births are spread over `pulse` years."""
        n, times = 6 * self.n, (np.arange(6) + 0.5) / 6
        time = self.rng.choice(times, n)
        age = self.rng.geometric(0.35, n) - 1 + (time + self.rng.uniform(0, pulse, n)) % 1
        length = self.linf * (1 - np.exp(-4 * self.k * (age + 0.3))) * self.rng.normal(1, 0.03, n)
        lower = np.floor(length / self.linf * 40) * self.linf / 40
        return pd.DataFrame({"length": lower, "time": time}).value_counts().reset_index(name="n")
