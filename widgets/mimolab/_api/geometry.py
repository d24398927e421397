"""Invariant subspaces and the geometry of zeros."""

from ..core.algebra.subspace import Subspace
from ..core.systems.geometry.friends import feedback_friend, injection_friend
from ..core.systems.geometry.recursions import (
    n_star,
    r_star,
    reachable_subspace,
    s_star,
    unobservable_subspace,
    v_star,
)
from ..core.systems.geometry.structure import infinite_zero_orders

__all__ = [
    "Subspace",
    "feedback_friend",
    "infinite_zero_orders",
    "injection_friend",
    "n_star",
    "r_star",
    "reachable_subspace",
    "s_star",
    "unobservable_subspace",
    "v_star",
]
