"""Invariant subspaces and the geometry of zeros."""

from ..core.algebra.subspace import Subspace
from ..core.design.friend_poles import place_with_friends
from ..core.systems.geometry.decomposition import kalman_decomposition, morse_decomposition
from ..core.systems.geometry.directions import zero_direction
from ..core.systems.geometry.friends import feedback_friend, injection_friend
from ..core.systems.geometry.invertibility import invertibility
from ..core.systems.geometry.ninefold import ninefold
from ..core.systems.geometry.recursions import (
    n_star,
    r_star,
    reachable_subspace,
    s_star,
    unobservable_subspace,
    v_star,
)
from ..core.systems.geometry.structure import corange_indices, infinite_zero_orders, kernel_indices

__all__ = [
    "Subspace",
    "corange_indices",
    "feedback_friend",
    "infinite_zero_orders",
    "injection_friend",
    "invertibility",
    "kalman_decomposition",
    "kernel_indices",
    "morse_decomposition",
    "n_star",
    "ninefold",
    "place_with_friends",
    "r_star",
    "reachable_subspace",
    "s_star",
    "unobservable_subspace",
    "v_star",
    "zero_direction",
]
