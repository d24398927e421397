"""For each kind but the first ten, a reference by another route than the exercise takes.

Each takes the level, the given matrices and the answer. It confirms the answer, and returns the
parts in which a different right answer differs, if there is one.
"""

import re
from fractions import Fraction

import numpy as np
import scipy.linalg

import mimolab as ml

M = ml.Matrix
I2 = M.identity(2)
# These have their references, and wrong answers of their own, in test_exercises.py.
FIRST_KINDS = (
    "row_reduction",
    "smith_form",
    "smith_mcmillan_form",
    "poles_and_zeros",
    "kronecker_indices",
    "coprime_fraction",
    "stable_gains",
    "pole_placement",
    "decoupling",
    "v_star",
)


def model(given):
    return ml.StateSpace(*(given[name] for name in "ABC" if name in given))


def same(found, right):
    return ml.Roots(found.poly) == ml.Roots(right.poly)


def asked(problem):
    """The numbers that stand in the text of the question."""
    return [Fraction(x) for x in re.findall(r"(?<![\w^])-?\d+(?:\.\d+)?", str(problem.question))]


def hermite_form(problem, R):
    assert (ml.is_popov_form if problem.level == 3 else ml.is_hermite_form)(R)
    assert ml.is_unimodular(R @ problem.given["P"].inv())


def common_divisor(problem, L=None, R=None):
    D, N = problem.given.values()
    stack = M.vstack(D, N) @ R.inv() if L is None else L.inv() @ M.hstack(D, N)
    assert stack.is_polynomial and ml.smith_form(stack).form[:2, :2] == I2
    return {"R": M("2, s; 0, 1") @ R} if L is None else {"L": L @ M("2, s; 0, 1")}


def minimal_basis(problem, K):
    wide = problem.given["M"]
    assert (wide @ K).is_zero and ml.is_column_reduced(K)
    assert ml.smith_form(K).form == M.identity(len(K.tolist()), wide.shape[1] - wide.rank())
    return {"K": K[:, ::-1] * -3}


def hidden_modes(problem, uncontrollable, unobservable, stabilisable):
    system = model(problem.given)
    assert same(ml.zeros(system, "input_decoupling"), uncontrollable)
    assert same(ml.zeros(system, "output_decoupling"), unobservable)
    safe = all(abs(x) < 1 if problem.level == 3 else x.real < 0 for x in uncontrollable)
    assert safe == (stabilisable == "yes")


def structure_theorem(problem, A, B, C):
    N, D = problem.given.values()
    assert A.shape[0] == D.det().degree
    assert C @ (M.identity(A.shape[0]) * "s" - A).inv() @ B == N @ D.inv()
    return {"A": A[::-1, ::-1], "B": B[::-1] * 2, "C": C[:, ::-1] / 2}


def decoupling_zeros(problem, uncontrollable, unobservable, poles):
    P, Q, R = problem.given.values()
    assert same(ml.Roots(ml.gcld(P, Q).divisor.det()), uncontrollable)
    assert same(ml.Roots(ml.gcrd(P, R).divisor.det()), unobservable)
    assert {*poles} == {*ml.Roots(P.det())} - {*uncontrollable, *unobservable}


def fragile_structure(problem, critical, fragile):
    *_, X = problem.given.values()
    rows = (X(0) if problem.level == 3 else X).tolist()
    t = asked(problem)[0]
    rows[-1][-1] *= critical / t
    X = M(rows)
    assert not (M.hstack(X, problem.given["A"] @ X) if problem.level == 2 else X).det()
    assert (abs(critical - t) < 0.05) == (fragile == "yes")


def lead_compensator(problem, k, a=None, b=None, third=None):
    K = [f"s + {a}", f"(s + {asked(problem)[0]})/(s + {b})", f"(s + {a})/s"][problem.level - 1]
    poles = ml.poles(ml.feedback(problem.given["G"] @ M(K) * k))
    rest = poles.without(problem.question.values["pair"])
    assert len(poles) == len(rest) + 2 and np.allclose([*rest], [float(third or 0)][: len(rest)])


def observer_gain(problem, possible="yes", L=None):
    A, C = problem.given.values()
    wanted = ml.Roots(problem.question.values["poles"].poly)
    hidden = ml.zeros(ml.StateSpace(A.T, C.T), "input_decoupling")
    assert (possible == "yes") == (not hidden.without(wanted))
    if L is not None:
        assert (A - L @ C).charpoly() == wanted.poly
        unseen = M.vstack(C, C @ A, C @ A @ A).kernel()
        return {"L": L + unseen} if hidden else None
    return None


def integral_action(problem, possible="yes", F=None):
    system = ml.StateSpace(**problem.given, discrete=problem.level == 2)
    design = ml.integral_action(system, [*problem.question.values["poles"]])
    assert design.solvable == (possible == "yes")
    assert F is None or np.allclose(F.to_numpy(), M.hstack(design.F, design.F_integral).to_numpy())


def diophantine_equation(problem, possible="yes", X=None, Y=None):
    N, D, target = problem.given.values()
    common = ml.gcrd(D, N).divisor.inv()
    assert (target @ common).is_polynomial == (possible == "yes")
    if X is None:
        return None
    assert target == X @ D + Y @ N and (X.inv() @ Y).is_proper
    return None if common.is_polynomial else {"X": X - N @ common, "Y": Y + D @ common}


def polynomial_observer(problem, X, Y, poles):
    N, D, S, F, Q = problem.given.values()
    assert X @ D + Y @ N == Q @ F @ S and same(ml.Roots((Q @ D - X @ D - Y @ N).det()), poles)
    if problem.level < 3:
        return None
    rows = M.vstack(D, N, N * "s")
    spare = M.hstack(*(rows.coefficient(k) for k in range(4))).T.kernel().T[0]
    return {"X": X + spare[:, 0], "Y": Y + spare[:, 1:3] + spare[:, 3:] * "s"}


def _matched(G, T, verdict, solution):
    assert ml.match_model(G, T, stable=True).solvable == (verdict == "yes")
    assert ml.match_model(G, T).solvable == ("improper" not in verdict)
    assert solution is None or G @ solution == T


def youla_parameter(problem, K=None, verdict=None, possible=None, Q=None):
    G = problem.given["G"]
    if problem.level == 1:
        assert problem.given["Q"] == K @ ml.sensitivities(G, K).S
    elif problem.level == 2:
        _matched(G, problem.given["T"], verdict, Q)
    else:
        assert (G(0).rank() == 2) == (possible == "yes")
        if Q is not None:
            assert ml.feedback(G @ Q @ (I2 - G @ Q).inv())(0) == I2
            return {"Q": Q / "s + 1"}
    return None


def model_matching(problem, verdict, M=None):
    G, T = problem.given.values()
    _matched(G, T, verdict, M)
    if problem.level == 3 and M is not None:
        return {"M": M + ml.Matrix([[G[0, 1]], [-G[0, 0]]])}
    return None


def _obstacle(plant, G, blocks, verdict):
    assert ml.decouple_by_feedback(plant, blocks).solvable == (verdict == "yes")
    assert ml.decouple_by_precompensator(G, blocks).solvable == ("singular" not in verdict)


def decoupling_test(problem, degrees, verdict):
    plant = model(problem.given) if problem.level == 2 else problem.given["G"]
    G = plant.transfer_matrix() if problem.level == 2 else plant
    assert degrees == tuple(min(-x.degree for x in row) for row in G.tolist())
    _obstacle(plant, G, None, verdict)


def block_decoupling(problem, rank, verdict):
    _obstacle(problem.given["G"], problem.given["G"], [2, 1], verdict)
    assert rank == 2 + (verdict == "yes")


def stable_decoupling(problem, zeros, fixed, stable):
    G = problem.given["G"]
    assert same(ml.zeros(G), zeros) and same(ml.decouple_by_feedback(G).fixed_poles, fixed)
    safe = all(abs(x) < 1 if problem.level == 3 else x.real < 0 for x in fixed)
    assert safe == (stable == "yes")


def subspace_dimensions(problem, dimensions, zeros):
    system = model(problem.given)
    A, B, C = problem.given.values()
    n = system.order
    pencil = M.vstack(M.hstack(M.identity(n) * "s" - A, -B), M.hstack(C, C @ B * 0))
    form = ml.smith_form(pencil).form
    assert zeros == sum(form[i, i].degree for i in range(form.rank()))
    spare = sum(ml.column_degrees(ml.kernel_basis(pencil).basis))
    blind = sum(ml.column_degrees(ml.kernel_basis(pencil.T).basis))
    assert dimensions == (zeros + spare, n - zeros - blind, spare)


def zero_dynamics(problem, **found):
    names = ("invariant", "input_decoupling", "output_decoupling", "transmission")
    for name, zeros in zip(names, found.values(), strict=True):
        assert same(ml.zeros(model(problem.given), name), zeros)


def disturbance_decoupling(problem, verdict, F=None):
    system, E = model(problem.given), problem.given["E"]
    assert ml.decouple_disturbance(system, E).solvable == (verdict == "yes")
    assert ml.decouple_disturbance(system, E, stable=False).solvable == ("V*" not in verdict)
    if F is None:
        return None
    return {"F": ml.decouple_disturbance(system, E, poles=[-7] * (system.order - 1)).F}


def numerator_subspace(problem, V):
    S, N = problem.given.values()
    zeros = ml.Roots(N.det())
    kept = zeros.without(zeros.unstable) if problem.level == 2 else zeros
    assert V.rank() == len(kept)
    for point in {round(x.real * 840) for x in kept}:
        at = Fraction(point, 840)
        assert S(at) @ N(at).kernel() in ml.Subspace(V)
    return {"V": M.hstack(V * 0, V[:, ::-1] * -2)}


def latent_vectors(problem, roots, v, w=None):
    P, top = problem.given["P"], round(max(x.real for x in roots))
    assert same(ml.Roots(P.det()), roots) and (P(top) @ v).is_zero and not v.is_zero
    if w is None:
        return {"v": v * -3}
    assert (P @ (v + w * f"s - ({top})") / f"(s - ({top}))^2").is_polynomial
    return {"v": v * 2, "w": w * 2 + v}


def solvent(problem, possible="yes", X=None, Y=None):
    P, pair = problem.given["P"], problem.question.values["pair"]
    assert ml.solvent(P, pair).solvable == (possible == "yes")
    if X is not None:
        assert (X @ X + P.coefficient(1) @ X + P.coefficient(0)).is_zero
        assert X.charpoly() == pair.poly
    assert Y is None or (pair.is_stable and (I2 * "s" - Y) @ (I2 * "s" - X) == P)


def modal_control(problem, possible="yes", F=None):
    A, B = problem.given.values()
    old, new = asked(problem)[-3:-1]
    shifted = A - M.identity(A.shape[0]) * old
    assert (M.hstack(shifted, B).rank() == A.shape[0]) == (possible == "yes")
    if F is None:
        return None
    assert (F @ shifted).is_zero
    assert (A + B @ F).charpoly() == (M(A.charpoly()) * f"(s - ({new}))/(s - {old})")[0, 0].num
    w = shifted.T.kernel().T
    return {"F": F + (w @ B).kernel() @ w} if problem.level == 3 else None


def model_reduction(problem, R, J, order=1):
    G = problem.given["G"]
    slow, rest = Fraction(round(max(x.real for x in ml.poles(G)) * 10), 10), problem.level // 3
    reduced = R / f"{G.variable} - ({slow})" + J
    assert reduced(rest) == G(rest) and (G - reduced).den(ml.Matrix(slow).numbers[0])
    assert ml.mcmillan_degree(reduced) == order


def cascade(problem, possible="yes", G_1=None, G_2=None):
    A, B, C = problem.given.values()
    G = ml.StateSpace(A, B, C, M.identity(C.shape[0])).transfer_matrix()
    pole, zero = asked(problem)[-2:]
    if G_1 is None:
        # The first section would have the input directions of both, and they are orthogonal.
        assert possible == "no" and (B[0] @ G(zero).kernel()).is_zero
    else:
        assert G_2 @ G_1 == G and ml.mcmillan_degree(G_2) == 1
        assert ([*ml.poles(G_1)], [*ml.zeros(G_1)]) == ([pole], [zero])


def singular_values(problem, largest, smallest, v=None):
    G = problem.given["G"]
    X = G(1j * float(asked(problem)[-1])) if problem.level == 3 else G.to_numpy()
    assert np.allclose(scipy.linalg.svdvals(X), [float(largest), float(smallest)])
    return None if v is None else {"v": [float(f"{x:.3g}") for x in np.linalg.svd(X)[2][0]]}


def relative_gains(problem, R, pairing):
    assert ml.relative_gains(problem.given["G"]).array == R
    assert all(float(R[i, j - 1]) > 0 for i, j in enumerate(pairing))
    return {"pairing": ", ".join(f"u{j}-y{i}" for i, j in [*enumerate(pairing, 1)][::-1])}


def nyquist_count(problem, turns, unstable):
    L = problem.given["L"]
    assert unstable == len(ml.poles(ml.feedback(L)).unstable)
    assert turns == len(ml.poles(L).unstable) - unstable


def sensitivity(problem, S=None, bound=None, verdict=None, stable=None):
    loop = ml.sensitivities(*problem.given.values())
    assert loop.internally_stable == ((verdict or stable or "yes") == "yes")
    assert S is None or (loop.S(0) if stable else loop.S) == S
    assert verdict is None or ml.poles(S).is_stable == ("S is" not in verdict)
    if bound:
        assert np.isclose(abs(loop.T(1j * float(asked(problem)[-1]))[0, 0]) * float(bound), 1)


def optimal_regulator(problem, P, F):
    A, B, Q, R = [*(X.to_numpy() for X in problem.given.values()), np.eye(1)][:4]
    if problem.level == 2:
        right = scipy.linalg.solve_discrete_are(A, B, Q, R)
        gain = -B.T @ right @ A / (R + B.T @ right @ B)
    else:
        right = scipy.linalg.solve_continuous_are(A, B, Q, R)
        gain = -B.T @ right / R
    assert np.allclose(M(P).to_numpy(), right) and np.allclose(M(F).to_numpy(), gain)


def four_tanks(problem, gain=None, zeros=None, phase=None, possible=None, u=None):
    G = problem.given["G"]
    assert gain is None or ml.relative_gains(G).array[0, 0] == gain
    assert zeros is None or same(ml.zeros(G), zeros)
    assert phase is None or ml.zeros(G).is_stable == (phase == "minimum phase")
    if possible:
        y = problem.question.values["y"]
        assert (y in ml.Subspace(G(0))) == (possible == "yes") and (u is None or G(0) @ u == y)


def pitch_control(problem, frequency=None, damping=None, F=None, g=None):
    A, B = problem.given.values()
    if F is not None:
        A, (frequency, damping) = A + B @ F, asked(problem)[-2:]
    pole = np.linalg.eigvals(A.to_numpy())[0]
    assert np.allclose([abs(pole), -pole.real / abs(pole)], [float(frequency), float(damping)])
    assert g is None or (-A.inv() @ B * g)[1, 0] == 1
