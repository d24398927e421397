"""Exercises that are made from a seed, and that check their own answers."""

from __future__ import annotations

from ...core.algebra.errors import one_of
from . import decoupling, feedback, frequency, geometry, latent, poles_zeros, polynomial_matrices
from .base import Exercise
from .builder import Topic

CHAPTERS: dict[str, list[Topic]] = {
    module.CHAPTER.title: module.CHAPTER.topics
    for module in (
        polynomial_matrices,
        poles_zeros,
        feedback,
        decoupling,
        geometry,
        latent,
        frequency,
    )
}
KINDS = {topic.kind: topic for topics in CHAPTERS.values() for topic in topics}


def exercise(kind: str, level: int = 1, seed: int | str = 0) -> Exercise:
    """A problem for pencil and paper, at level 1, 2 or 3. The same seed gives the same problem.

    Each lesson has a kind, such as row_reduction, hidden_modes, decoupling_test or nyquist_count.
    `mimolab worksheet --help` lists them all.

    >>> problem = exercise("stable_gains", seed="ab1234")
    >>> problem.given["G"]
    Matrix("4/((s - 2)(s + 3)(s + 8))")
    >>> problem.check("12 < k < 16.5"), problem.check("k > 12").correct
    (✓ Correct., False)
    """
    one_of(kind, tuple(KINDS), "kind")
    return Exercise(KINDS[kind], level, seed)
