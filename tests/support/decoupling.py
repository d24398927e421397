"""Coupled plants with a known decoupled form, and a judge of closed loops that uses only SymPy."""

import sympy
from hypothesis import assume
from hypothesis import strategies as st

import mimolab as ml
from tests.support.strategies import matrices, numbers, systems, unimodular_matrices

EXAMPLE_2_6 = "1, 1/z, 1/z^2; 1/z, 1/z^2, 1/z^4; 1/z^2, 1/z, 1/z^4"
EXAMPLE_5_4 = ml.StateSpace(
    "0, 0; 0, 0", "0, 1, 0; 0, 0, 1", "0, 0; 1, 0", "1, 0, 0; 1, 0, 0", discrete=True
)
SHARED_ZERO = "2/(s+1), 3/(s+2); 1/(s+1), 1/(s+1)"


@st.composite
def disguised_plants(draw):
    """Separate systems side by side, under a random feedback and changes of input and state."""
    discrete, parts = draw(st.booleans()), []
    for _ in range(draw(st.integers(1, 3))):
        n, m, p = (draw(st.integers(1, most)) for most in (3, 2, 2))
        part = draw(systems(n, m, p, discrete))
        if not part.transfer_matrix().is_zero:
            parts.append(part)
    assume(parts)
    A, B, C, D = (ml.Matrix.diagonal(*(getattr(part, name) for part in parts)) for name in "ABCD")
    n, m = B.shape
    T, G = (draw(unimodular_matrices(size, numbers)) for size in (n, m))
    plant = ml.StateSpace(T.inv() @ A @ T, T.inv() @ B, C @ T, D, discrete)
    return plant.with_feedback(draw(matrices(numbers, m, n)), G), [part.shape[0] for part in parts]


@st.composite
def partitioned_plants(draw, inputs=None):
    """Any system, with any partition that has no zero block."""
    plant = draw(systems(states=draw(st.integers(1, 4)), inputs=inputs))
    blocks = draw(
        st.sampled_from({1: [[1]], 2: [[1, 1]], 3: [[1, 1, 1], [1, 2], [2, 1]]}[plant.shape[0]])
    )
    transfer, ends = plant.transfer_matrix(), [sum(blocks[: i + 1]) for i in range(len(blocks))]
    assume(not any(transfer[end - n : end].is_zero for n, end in zip(blocks, ends, strict=True)))
    return plant, blocks


def owners(sizes):
    return [block for block, size in enumerate(sizes) for _ in range(size)]


def assert_block_diagonal(M, heights, widths):
    rows, columns = owners(heights), owners(widths)
    assert M.shape == (len(rows), len(columns))
    assert all(M[i, j] == 0 for i, a in enumerate(rows) for j, b in enumerate(columns) if a != b)


def value_far_out(A, B, C, D):
    """The transfer matrix at a point that is no pole or zero of these small plants."""
    return D + C * (sympy.Rational(100003, 7) * sympy.eye(A.rows) - A).LUsolve(B) if A.rows else D


def assert_feedback_decouples(design):
    """The loop, rebuilt from F and G, is block diagonal, keeps the rank and has the poles."""
    plant = design.system
    A, B, C, D, F, G = (
        M.to_sympy() for M in (plant.A, plant.B, plant.C, plant.D, design.F, design.G)
    )
    closed = A + B * F, B * G, C + D * F, D * G
    assert_block_diagonal(closed[3], design.blocks, design.input_blocks)
    reach = closed[1]
    for _ in range(A.rows):
        assert_block_diagonal(closed[2] * reach, design.blocks, design.input_blocks)
        reach = closed[0] * reach
    assert value_far_out(*closed).rank() == value_far_out(A, B, C, D).rank()
    s, promised = (
        sympy.Symbol(plant.variable),
        (*design.poles, design.spare_poles, design.fixed_poles),
    )
    expected = sympy.prod(roots.to_sympy() for roots in promised)
    assert sympy.expand(closed[0].charpoly(s).as_expr() - expected) == 0
    assert_sound(design)


def assert_sound(result):
    """The checks pass, and every sentence can be written out."""
    assert len(result.checks) and result.checks, result.checks
    assert str(result)
    derivations = [result.steps]
    while derivations:
        steps = derivations.pop()
        for step in (steps.start, *steps):
            assert "{" not in repr(step) and "None" not in repr(step)
            derivations += [step.details] if step.details else []


def with_chains(plant, *lengths):
    """A minimal model, and beside it spare inputs that drive chains which no output shows."""
    model = ml.minimal_realization(plant).system
    chains = [ml.minimal_realization(f"1/s^{length}").system for length in lengths]
    A, B = (ml.Matrix.diagonal(*(getattr(X, name) for X in (model, *chains))) for name in "AB")
    outputs = model.shape[0]
    C = ml.Matrix.hstack(model.C, ml.Matrix.zeros(outputs, sum(lengths)))
    return model.like(A, B, C, ml.Matrix.hstack(model.D, ml.Matrix.zeros(outputs, len(lengths))))
