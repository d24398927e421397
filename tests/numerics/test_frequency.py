"""Frequency responses keep their digits where plain floats would lose them."""

import numpy as np
import pytest

import mimolab as ml
from mimolab.numerics.frequency import gains_of


def test_fast_sampling_keeps_its_digits():
    G = ml.Matrix("1/(10000z - 9999)^6")
    expected = 1e-24 / abs(np.expm1(1e-4j) + 1e-4) ** 6
    for form in (G, ml.realize(G).system):
        assert ml.singular_values(form, 1e-4).values[0, 0] == pytest.approx(expected, rel=1e-7)


def test_floats_that_cancel_or_overflow_give_way_to_exact_values():
    near = ml.singular_values("1/(s^2+1)^5", 1.001).values[0, 0]
    assert near == pytest.approx(0.002001**-5, rel=1e-12)
    assert ml.singular_values("(s+1)^99/(s+2)^99", 1e6).values[0, 0] == pytest.approx(1)


def test_a_hidden_chain_and_a_long_one_do_not_fool_the_floats():
    A = "0, 1, 0, 0; 0, 0, 1, 0; 0, 0, 0, 0; 1, 0, 0, -2"
    T = ml.Matrix("1, 2, 3, 4; 0.3, 1, 7, 2; 5, 0.1, 1, 3; 2, 2, 0.7, 1")
    hidden = ml.StateSpace(A, "0; 0; 0; 1", "1, 1, 1, 1").in_basis(T)
    assert ml.singular_values(hidden, 0).values[0, 0] == pytest.approx(0.5, rel=1e-12)
    long = ml.realize("1/(s+1)^30").system
    assert ml.singular_values(long, 10).values[0, 0] * 101**15 == pytest.approx(1)


def test_the_formula_for_three_gains_holds_however_near_or_far_apart_they_are():
    rng = np.random.default_rng(0)
    U, V = np.linalg.qr(rng.normal(size=(2, 3000, 3, 3, 2)) @ [1, 1j])[0]
    gains = np.cumprod(1 / (1 + 10 ** rng.uniform(-17, 5, (3000, 3))), axis=1)
    gains[:50, 2], gains[:20, 1], gains[:5, 0] = 0, 0, 0
    assert (abs(gains_of(U * gains[:, None] @ V) - gains) <= 1e-12 * gains[:, :1]).all()
