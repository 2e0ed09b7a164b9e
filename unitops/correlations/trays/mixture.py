"""A mixture reduced to what the binary tray correlations can use.

Each pair of compounds counts in proportion to x_i x_j, so a binary gives its own value at any composition,
and in a sharp split the two keys dominate.
"""

from functools import cache

import numpy as np

from thermo_bridge.protocol import Array
from unitops.correlations.conditions import Conditions, PhaseFlow, pairs

__all__ = ["effective_diffusivity", "equilibrium_slope", "relative_volatility", "stripping_factor"]

# Gives weight to the partners of a pure compound.
_TRACE = 1e-100
_LARGEST_SLOPE = 1e12


@cache
def _membership(compounds: int) -> Array:
    """(p, c): one where the compound belongs to the pair."""
    first, second = pairs(compounds)
    identity = np.eye(compounds)
    return identity[first] + identity[second]


def _pair_weights(mole_fractions: Array) -> Array:
    first, second = pairs(mole_fractions.shape[1])
    present = mole_fractions + _TRACE
    return present[:, first] * present[:, second]


def effective_diffusivity(phase: PhaseFlow, per_compound: bool) -> Array:
    """(n, c) by Wilke's rule, (1 - x_i)/sum_j (x_j/D_ij); or (n, 1), the same harmonic mean over all pairs.

    A pair without a diffusivity, which has a compound that never enters this phase, takes the largest known.
    """
    by_pair = phase.diffusivity
    by_pair = np.where(np.isnan(by_pair), np.fmax.reduce(by_pair, axis=1, keepdims=True), by_pair)
    weights = _pair_weights(phase.mole_fractions)
    groups = _membership(phase.mole_fractions.shape[1]) if per_compound else np.ones((weights.shape[1], 1))
    return (weights @ groups) / ((weights / by_pair) @ groups)


def relative_volatility(ln_k: Array, mole_fractions: Array) -> Array:
    """(n, 1), at least one: exp of the root mean square of ln(K_i/K_j) over the liquid's pairs."""
    first, second = pairs(ln_k.shape[1])
    weights = _pair_weights(mole_fractions)
    square = (weights * (ln_k[:, first] - ln_k[:, second]) ** 2).sum(axis=1, keepdims=True)
    return np.exp(np.sqrt(square / weights.sum(axis=1, keepdims=True)))


def equilibrium_slope(conditions: Conditions) -> Array:
    """dy*/dx, finite and positive even for a compound that is confined to one phase."""
    return np.fmax(np.fmin(conditions.slope, _LARGEST_SLOPE), 1 / _LARGEST_SLOPE)


def stripping_factor(conditions: Conditions) -> Array:
    """m G/L, shaped like the slope."""
    ratio = (conditions.top.molar_flux + _TRACE) / (conditions.bottom.molar_flux + _TRACE)
    return equilibrium_slope(conditions) * np.clip(ratio, 1 / _LARGEST_SLOPE, _LARGEST_SLOPE)
