"""Each language keeps its own meaning, and what is not followed is refused with line and cause."""

import numpy as np
import pytest
from scipy import signal

import mimolab as ml
from mimolab.interchange.text import raw_of_text

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
IMPORTS = "import numpy as np, sympy as sp, control as ct; from scipy import signal\n"


def plant(text, suffix=".m", name="G"):
    text = IMPORTS + text if suffix == ".py" else text
    return ml.read_plant(raw_of_text(text, name, suffix=suffix))


def transfer(X):
    return X.transfer_matrix() if isinstance(X, ml.StateSpace) else X


def cases(text):
    """A line a case, with ⏎ for a line's end and ⇒ before what is expected."""
    lines = (line.split("⇒") for line in text.strip().splitlines())
    return [(script.strip().replace("⏎", "\n"), value.strip()) for script, value in lines]


TYPED = cases(r"""
G(s) = 1/(s+5)⏎K(s) = 3/s⏎L(s) = G(s)*K(s)                ⇒ 3/(s(s+5))
k = 5⏎k *= 2⏎G = tf(k, [1, 1])                            ⇒ 10/(s+1)
G = tf([1 5], [1 7]); G = inv(G);                         ⇒ (s+7)/(s+5)
m, k = 4, 9⏎G = ct.tf([1], [m, 0, k])                     ⇒ 1/(4s^2+9)
A = -9; B = 1; C = 1; D = 7; clear all⏎A = -1; B = 2;     ⇒ 2/(s+1)
G = tf(1, [1 4]);⏎return⏎G = tf(1, [1 8]);                ⇒ 1/(s+4)
G = tf(1, [1 4]); [g, p] = margin(G); x = 2*g; G          ⇒ 1/(s+4)
G = tf(1, [1 4]); fprintf('\nIt''s 5% [\n')               ⇒ 1/(s+4)
G = tf(1, [1 4]); while true, plot(1), end                ⇒ 1/(s+4)
G = ct.tf([1], [1, 4])⏎plt.figure(2)⏎plt.show()           ⇒ 1/(s+4)
TransferFunction([[array([2])]], [[array([1, 9])]])       ⇒ 2/(s+9)
""")
MATLAB = cases(r"""
s = tf('s'); G = [1/(s+3), s]';                           ⇒ 1/(3-s); -s
s = tf('s'); G = [1/(s+3), s].';                          ⇒ 1/(s+3); s
G = [1 2; 3 4]*[1 2; 3 4];                                ⇒ 7, 10; 15, 22
G = [1 2; 3 4]^2 - [1 2; 3 4].^2;                         ⇒ 6, 6; 6, 6
G = 7 % 4                                                 ⇒ 7
G = -2^2;                                                 ⇒ -4
a = 3; G = [1, 2 a -a, a - a];                            ⇒ 1, 2, 3, -3, 0
G = [[1 2], [3 4]];                                       ⇒ 1, 2, 3, 4
G = 1;⏎%{⏎%{⏎%}⏎G = 2;⏎%}                                 ⇒ 1
G = [1 2]; H = G; H(1) = 9;                               ⇒ 1, 2
k = 2; G = 5:-1:3; G(k) = G(end); G(5) = 1;               ⇒ 5, 3, 3, 0, 1
M = [1 2 3; 4 5 6]; G = [M(2, 2:end), M(3), size(M, 2)];  ⇒ 5, 6, 2, 3
[n, m] = size(zeros(2, 3)); G = eye(n, m);                ⇒ 1, 0, 0; 0, 1, 0
G = [2 0; 1 1]\[2; 3];                                    ⇒ 1; 2
G = inv([1 2; 3 4]);                                      ⇒ -2, 1; 3/2, -1/2
G = [sqrt(9/4), cos(pi), sind(30)];                       ⇒ 3/2, -1, 1/2
G = sym('1/7')*[1 2];                                     ⇒ 1/7, 2/7
G = blkdiag(1, [2 3]);                                    ⇒ 1, 0, 0; 0, 2, 3
G = [poly([-1 -2]); poly([0 1; -5 -4])];                  ⇒ 1, 3, 2; 1, 4, 5
G = ss(tf(1, [1 7]));                                     ⇒ 1/(s+7)
G = tf(ss(-2, 3, 4, 1));                                  ⇒ (s+14)/(s+2)
G = feedback(tf(2, [1 0]), tf(1, [1 3]));                 ⇒ 2(s+3)/(s^2+3s+2)
G = feedback(ss(0, 1, 2, 0), 3, +1);                      ⇒ 2/(s-6)
G = series(tf([1 2]), tf([1; 3]));                        ⇒ 1, 2; 3, 6
G = parallel(tf(1, [1 0]), tf(1, [1 1]));                 ⇒ 1/s + 1/(s+1)
G = append(tf(1, [1 0]), tf(2, [1 1]));                   ⇒ 1/s, 0; 0, 2/(s+1)
[G, B, C, D] = tf2ss([1 4], [2 6 8]);                     ⇒ -3, -4; 1, 0
[A, B, G, D] = ssdata(ss(-1, 2, 3, 4));                   ⇒ 3
[n, d] = pade(1, 2); G = tf(n, d);                        ⇒ (s^2-6s+12)/(s^2+6s+12)
G = pade(tf(1, [1 1], 'InputDelay', 2), 1);               ⇒ (1-s)/(s+1)^2
G = c2d(tf(1, [1 0]), 0.5, 'tustin');                     ⇒ (z+1)/(4(z-1))
p.m = 4; if p.m > 3, G = p.m; else G = 0; end             ⇒ 4
G = zeros(3); for k = 1:2, G(k, k+1) = k; end             ⇒ 0, 1, 0; 0, 0, 2; 0, 0, 0
G = 0; for c = [1 2; 3 4], G = 10*G + c; end              ⇒ 12; 34
k = 1; G = f(5, eig(k)) + k;⏎function y = f(x, t)⏎k = 2; y = k*x;⏎end ⇒ 11
function main⏎[~, G] = data;⏎function [a, b] = data⏎a = 1; b = 2; ⇒ 2
G = 3; cvx_begin sdp⏎variable P(G, G)⏎minimize(0)⏎cvx_end ⇒ 3
""")
PYTHON = cases(r"""
M = np.array([[1, 2], [3, 4]]); G = M*M                   ⇒ 1, 4; 9, 16
M = np.matrix([[1, 2], [3, 4]]); G = M*M                  ⇒ 7, 10; 15, 22
G = 7 % 4                                                 ⇒ 3
G = [1, 2]*2 + [5]                                        ⇒ 1, 2, 1, 2, 5
v = [1, 2, 3]; G = [v[1], v[-1], *v[:1]]                  ⇒ 2, 3, 1
G = [1, 2]; H = G; H[0] = 9                               ⇒ 9, 2
G = np.ones(2); H = G; H *= 3                             ⇒ 3, 3
G = 2; H = G; H *= 3                                      ⇒ 2
a, G = 1, 2; a, G = G, a                                  ⇒ 1
G = ct.zpk([], [-2]*2, 5)                                 ⇒ 5/(s+2)^2
G = signal.dlti([2], [1, -0.25])                          ⇒ 2/(z-0.25)
G = sp.symbols('s')*sp.ones(2)                            ⇒ s, s; s, s
G = sp.Matrix.hstack(sp.Matrix([1, 2]), sp.eye(2))        ⇒ 1, 1, 0; 2, 0, 1
G = ct.ss(-1, 1, 1, 0); ct.interconnect([G], outlist='y') ⇒ 1/(s+1)
G = np.zeros(3)⏎for k in range(1, 3):⏎  G[k] = k*k        ⇒ 0, 1, 4
def f(x, k=2):⏎  return x*k + a⏎a = 1⏎G = f(3)⏎a = 9      ⇒ 7
def f(x):⏎  G = 9⏎  return x⏎G = 1⏎t = f(G)               ⇒ 1
def f(P, w):⏎  return P(1j*w)⏎G = ct.tf(2, [1, 0])⏎f(G, 1) ⇒ 2/s
def main():⏎  G = ct.tf(1, [1, 6])⏎  return 0⏎main()      ⇒ 1/(s+6)
""")
SPOILED_MATLAB = cases(r"""
G = tf(1, [1 2]);⏎G = balred(G, 1);                       ⇒ balred.*line 2
k = 1;⏎k = fzero(f, 0);⏎G = tf(k, [1 2]);                 ⇒ fzero.*line 2
G = 1;⏎while G < 5, G = 2*G; end                          ⇒ while G < 5.*line 2
G = 1;⏎for k = 1:9, G = 2*G; break; end                   ⇒ for k = 1:9.*line 2
G = 1;⏎for k = 1:1e6, G = 2*G; end                        ⇒ for k = 1:1e6.*line 2
G = 1;⏎if rand > 0.5, G = 2; end                          ⇒ if rand.*line 2
G = 1;⏎eval('G = 2');                                     ⇒ eval.*line 2
G = 1;⏎load data.mat                                      ⇒ load data.*line 2
G = 1;⏎another_script                                     ⇒ another_script.*line 2
G = 1;⏎cvx_begin⏎variable G(2)⏎cvx_end                    ⇒ variable G.*line 3
G = 1;⏎G(1) = [2 +];                                      ⇒ line 2
function y = f(k)⏎G = tf(k, [1 2]);                       ⇒ how “f” is called.*line 1
G = f(1);⏎function y = f(x)⏎y = f(x);⏎end                 ⇒ nested too deeply
G = ssdata(ss(tf(1, [1 2 3])));                           ⇒ states
""")
SPOILED_PYTHON = cases(r"""
G = np.zeros((2, 2))⏎np.fill_diagonal(G, 1)               ⇒ fill_diagonal.*line 3
G = [1, 2]⏎G.append(3)                                    ⇒ append.*line 3
G = np.eye(2)⏎row = G[0]⏎row[1] = 5                       ⇒ line 4
G = np.array([[1, 2]])⏎G[0, 0] = 0.5                      ⇒ integers.*line 3
G = 2^3                                                   ⇒ no power.*line 2
G = [1]⏎f = [print][0]⏎f(G)                               ⇒ line 4
G = [1]⏎def f():⏎  return G⏎H = f()⏎H[0] = 2              ⇒ line 6
G = 1⏎def f():⏎  global G⏎  G = 2⏎f()                     ⇒ line 6
def f():⏎  if unknown():⏎    return 1⏎  return 2⏎G = f()  ⇒ if unknown.*line 3
def f():⏎  G = ct.tf(k, [1, 1])⏎k = 1⏎f()⏎k = 2           ⇒ changes
G = 1⏎def f():⏎  global G⏎  G = 2⏎def g():⏎  f()⏎  return 1⏎if g() > 0: pass ⇒ line 9
G = [1, 2]⏎f = G.pop⏎f()                                  ⇒ pop.*line 3
from mine import tf⏎G = tf(1, [1, 2])                     ⇒ “tf”.*line 3
""")


@pytest.mark.parametrize(("text", "value"), TYPED)
def test_pasted_statements(text, value):
    assert transfer(ml.read_plant(text)) == ml.Matrix(value)


@pytest.mark.parametrize(
    ("suffix", "text", "value"), [(".m", *x) for x in MATLAB] + [(".py", *x) for x in PYTHON]
)
def test_what_a_script_means(suffix, text, value):
    assert transfer(plant(text, suffix)) == ml.Matrix(value)


@pytest.mark.parametrize(
    ("suffix", "text", "cause"),
    [(".m", *x) for x in SPOILED_MATLAB] + [(".py", *x) for x in SPOILED_PYTHON],
)
def test_a_spoiled_name_is_refused_with_line_and_cause(suffix, text, cause):
    with pytest.raises(ml.InputError, match=cause):
        plant(text, suffix)


def test_a_spoiled_plant_is_not_replaced_by_its_ingredients():
    with pytest.raises(ml.InputError, match="modred"):
        ml.read_plant("A = -1; B = 1; C = 1; D = 0; G = ss(A, B, C, D); G = modred(G, 1);")


def test_connections_keep_hidden_modes_until_minreal():
    text = "G = series(ss(1, 1, 1, 0), ss(-2, 1, -3, 1)); H = minreal(G);"
    assert plant(text).order == 2
    assert plant(text, name="H") == ml.Matrix("1/(s+2)")


def test_a_held_model_agrees_with_scipy():
    matrices = np.array([[0, 1], [-2, -3]]), np.array([[0], [1]]), np.eye(1, 2), np.zeros((1, 1))
    with pytest.warns(ml.RoundedConstantWarning):
        G = ml.read_plant("c2d(ss([0 1; -2 -3], [0; 1], [1 0], 0), 0.1)")
    assert G.to_scipy().dt == 0.1
    for ours, theirs in zip(G.to_numpy(), signal.cont2discrete(matrices, 0.1), strict=False):
        assert ours == pytest.approx(theirs, rel=1e-13)
