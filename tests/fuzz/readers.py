"""Every reader as a function of bytes, with good inputs to damage. Only InputError may escape."""

import io
import warnings
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.io import savemat

import mimolab as ml
from mimolab.classroom.course_examples import examples_in
from mimolab.classroom.exercises.gain_sets import read_gains
from mimolab.classroom.saved_work import Work
from mimolab.interchange.files import file_text
from mimolab.interchange.parameters import find_parameters
from mimolab.interchange.poles import read_poles
from mimolab.interchange.reading import raw_plant
from mimolab.interchange.root_choices import share_out
from mimolab.labs.registry import LABS

SAMPLES = Path(__file__).parents[1] / "classroom" / "samples"

TEXTS = [
    "1/(s+1), 2.5e-3s²; 0, (s - ½)^-2",
    "G(z) = [z^-1 -2; 0.30000000000000004 {z}]",
    "K*exp(-2s)/(tau s+1), e^-s; k_1, 0",
    "k = 2; % gain\nA = [0 1; ...\n -k -3]; B = [0 1]'; C = eye(2)*diag([1 2]);\nss(A, B, C, 0, 1)",
    "s = tf('s'); G = [1/(s+1) 2].*ones(1,2); G(2,2) = tf(conv([1 1],[1 2]), [1 0 3]); step(G)",
    "tf({1, [1 2]}, {[1 1], [1 3]}, 'InputDelay', [1 2])",
    "zpk([-1+2j, -1-2j], [0 -3 -4], 5, 0.1)",
    "A = np.array([[0, 1], [-2, Rational(1, 3)]]).T @ np.zeros((2, 2))\nB = Matrix([0, 1])",
    "sys =\n A =\n  x1 x2\n x1 0 1\n x2 -2 -3\n B =\n 1.0e+03 *\n 0\n 1\nSample time: 0.1",
    r"$G = \frac12\left[\begin{array}{cc} \frac{s}{s+1} & \lambda \\ 0 & 1\end{array}\right]^T$",
    "⎡  1     2⎤\n⎢─────  s ⎥\n⎣s + 1    ⎦",
    "   s + 2\n -----------\n s^2 + 3 s\n\nSample time: 0.5",
    "Gains\n\tu1\tu2\ny1\t0,5\t1/s\ny2\t2\t3",
    'sep=;\nA\n"0,5";1\n-2;-3\n\nB\n0\n1',
    'StateSpace("0, 1; -2, -3", "0; 1", "1, 0", "0", discrete=True)',
    "y1'' + 2(y1' - x) = u1/3\n(D^2 + 1) x = y1 + u2'",
    "y[k+2] - 0.5y[k-1] = u[k]",
    "# name: A\n# type: matrix\n# rows: 1\n 1 2\n\n# name: k\n# type: scalar\n0\n",
    "-1 ± 2j, -3, 1/2",
    "sqrt(2)s + cos(pi/3), 2^0.5 √3; log10(1.5D+01), tand(30)π",
    "p.k = 2; for k = 1:2, if k > 1, A(k, :) = f(p.k); end, end\nB = A\\[1; 2];\n"
    "function y = f(x)\ny = [x 1];\nend",
    "function main\n[n, d] = pade(1, 1); G = feedback(c2d(tf(n, d), 1, 'tustin'), 1);",
    "import control as ct\ndef f(a, k=2):\n  v = [1, a]\n  for i in range(2):\n    v[i] *= k\n"
    "  return ct.tf(1, v), v\nG, v = f(3)",
    '{"cells": [{"cell_type": "code", "source": ["%time\\n", "G = np.eye(2)[::-1]"]}]}',
]
PIECES = [
    *"()[]{},;\n\t '\"^*/+-=.\\%#_&$:@±²─⎡⎤⎢⎥sz0129eEj٣\0",
    *["[]", "{}", "()", "1e400", "1e-400", "9" * 30, "^999", "zeros(0,2)", "eye(0)", "tf(", "ss("],
    *["exp(", "diag(", "conv(", "zpk(", r"\frac", "...", ".T", "A", "G = ", "sep=", "u", "y'"],
    *["sqrt(", "pi", "D+01", " (twice)", "s="],
    *["end", "return ", "f(", "function ", "for ", "\n  ", "1:3", "lambda: ", "[0]"],
]


def _mat(**options):
    cell = np.array([[np.ones(1), np.ones(2)]], dtype=object)
    nested = {} if options.get("format") else {"p": {"num": cell, "k": np.int8(3)}}
    stream = io.BytesIO()
    variables = {"A": np.eye(2), "B": sparse.csc_array(np.eye(2)), "t": "ab", "w": 1j, **nested}
    savemat(stream, variables, **options)
    data = stream.getvalue()
    return data[:20].ljust(116) + data[116:] if nested else data  # Without today's date.


@contextmanager
def _refusal_allowed():
    with suppress(ml.InputError), warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", UserWarning)  # A notice is no fault.
        warnings.simplefilter("ignore", ml.RoundedConstantWarning)
        yield


def text(data):
    """As Python and as an editor read it."""
    source = data.decode(errors="ignore")
    with _refusal_allowed():
        repr(ml.read_plant(source))
    with _refusal_allowed():
        raw = raw_plant(source)
        raw.written()
        values = dict.fromkeys(find_parameters(raw), 2)
        repr(ml.read_plant(raw, parameters=values, pade=1, noise="round"))


def lists(data):
    """Poles, choices among roots, and ranges of gains."""
    source = data.decode(errors="ignore")
    with _refusal_allowed():
        read_poles(source, "s")
    with _refusal_allowed():
        share_out(ml.Roots("(s+1)(s+4)^2(s^2+2s+5)"), source)
    with _refusal_allowed():
        read_gains(source)


def table(data):
    with _refusal_allowed():
        ml.read_plant(file_text("plant.csv", data))


def mat(data):
    with _refusal_allowed():
        ml.read_plant(file_text("plant.mat", data))


def work(data):
    with _refusal_allowed():
        Work.from_json(data).to_query()
    with _refusal_allowed():
        if found := Work.from_query(data.decode(errors="surrogateescape")):
            found.to_json().encode()


def examples(data):
    with _refusal_allowed():
        examples_in(data.decode(errors="replace"), LABS)


_WORK = (SAMPLES / "work-version-1.json").read_bytes()
SEEDS = {
    text: [source.encode() for source in TEXTS],
    lists: [
        b"[-4 -1+2j -1-2j]",
        "s = -1 ± 2j; s = -4 (twice), ≈ -sqrt(2)".encode(),
        b"array([[-1. +2.j], [-1. -2.j]])",
        b"k > 1/2, k <= 72 or k in [80, inf)",
    ],
    table: [
        *(source.encode() for source in TEXTS[12:14]),
        b",0,1\r\n0,0.5/(s+1),-2\r\n1,s^2,1.25",
        'Level;Flow\n[cm];[-]\n"1,5";2\n3;4'.encode("utf-16"),
        TEXTS[17].encode(),
    ],
    mat: [_mat(), _mat(do_compression=True), _mat(format="4")],
    work: [_WORK, Work.from_json(_WORK).to_query().encode(), b"lab=RootLocus&plant=1/(s+1)&step=2"],
    examples: [(SAMPLES / "examples.toml").read_bytes()],
}


def damaged(data, random):
    """The bytes after a few cuts, repeats, insertions and changes."""
    for _ in range(random.randint(1, 3)):
        start = random.randrange(len(data) + 1)
        end = start + random.choice([0, 0, 1, 1, 2, 4, 12])
        noise, piece = random.randbytes(end - start), random.choice(PIECES).encode()
        middle = random.choice([b"", data[start:end] * 2, noise, piece, piece])
        data = data[:start] + middle + data[end:]
    return data
