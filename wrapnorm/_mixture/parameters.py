"""The parameters of a mixture on one axis, while it is searched for."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from .._blocks import Array, Which


class Component(NamedTuple):
    mu: float
    sigma: float
    weight: float


class Parameters(NamedTuple):
    """The last dimension has the components, and any uniform background comes last.

    A batch of mixtures, which are maximised together, has a row for each.
    """

    mu: Array
    sigma: Array
    weights: Array

    @classmethod
    def of(cls, *components: Component) -> Self:
        return cls(*np.array(components, float).T.copy())

    @classmethod
    def batch(cls, mixtures: Sequence[Self], count: int) -> Self:
        table = np.reshape(mixtures, (-1, 3, count))
        return cls(*table.swapaxes(0, 1).copy())

    @property
    def size(self) -> int:
        """The number of components."""
        return self.mu.shape[-1]

    @property
    def background_weight(self) -> float:
        return self.weights[-1]

    def rows(self, which: Which) -> Self:
        """Return one mixture of a batch, or some."""
        return type(self)(self.mu[which], self.sigma[which], self.weights[which])

    def components(self, which: Which) -> Self:
        """Return some components of each mixture."""
        return type(self)(*(x[..., which] for x in self))

    def component(self, j: int) -> Component:
        return Component(self.mu[j], self.sigma[j], self.weights[j])

    def replaced(self, places: Which, new: Self | Component) -> Self:
        """Return one mixture, with other components at these places."""
        table = np.array(self)
        table[:, places] = new
        return type(self)(*table)

    def inserted(self, place: int, new: Component) -> Self:
        return type(self)(*np.insert(self, place, new, axis=1))

    def making_room_for(self, place: int, new: Component) -> Self:
        """Return the mixture with one more component, whose weight the others share."""
        lighter = self._replace(weights=self.weights * (1 - new.weight))
        return lighter.inserted(place, new)

    def with_background(self, weight: float) -> Self:
        return self.making_room_for(self.size, Component(0, np.inf, weight))


BACKGROUND = Parameters.of(Component(0, np.inf, 1))


class Scored(NamedTuple):
    parameters: Parameters
    #: the mean log-likelihood of an observation
    loglik: float
