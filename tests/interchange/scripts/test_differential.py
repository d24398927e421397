"""Generated scripts give the plant that Octave and Python themselves compute, or a refusal."""

import os
import re
import subprocess
import warnings
from random import Random

import numpy as np
import pytest

import mimolab as ml
from mimolab.interchange.text import raw_of_text
from tests.support.generated_scripts import OCTAVE, PYTHON, Generator
from tests.support.octave import needs_octave

pytestmark = pytest.mark.filterwarnings("ignore")
COUNT = int(os.environ.get("MIMOLAB_SCRIPTS", 100))
SEED = int(os.environ.get("MIMOLAB_SEED", 0))
POINT = 0.37 + 1.3j
_DRIVER = """
pkg load control; warning('off', 'all');
function G = plant_of(file__)
  source(file__);
end
for k = 0:%d
  try
    G = plant_of(sprintf('s%%d.m', k)); x = 0.37 + 1.3i;
    if isa(G, 'ss')
      [A, B, C, D, E] = dssdata(G); H = C*((x*E - A)\\B) + D;
    else
      [num, den] = tfdata(G); H = cellfun(@(p, q) polyval(p, x)/polyval(q, x), num, den);
    end
    printf('result %%d %%d %%d', k, G.Ts != 0 && G.Ts != -2, rows(H));
    printf(' %%.17g', [real(H.'(:)) imag(H.'(:))].'); printf('\\n');
  end
end
"""


def response(plant):
    if isinstance(plant, ml.StateSpace):
        A, B, C, D = plant.to_numpy()
        return C @ np.linalg.solve(POINT * np.eye(len(A)) - A, B) + D

    def at(p):
        return np.polyval([float(c) for c in p.coeffs()[::-1]], POINT)

    return np.array([[at(x.num) / at(x.den) for x in row] for row in plant.tolist()])


def compare(scripts, expected, suffix):
    """`expected` has the time base and the response of each script that ran."""
    expected = {k: x for k, x in expected.items() if np.all(abs(x[1]) < 1e8)}
    read, wrong = 0, []
    for k, (discrete, value) in expected.items():
        try:
            plant = ml.read_plant(raw_of_text(scripts[k], "G", suffix=suffix * (k % 2)))
        except ml.InputError:
            continue
        read += 1
        ours, is_static = response(plant), getattr(plant, "is_constant", False)
        same = ours.shape == value.shape and np.allclose(ours, value, rtol=1e-6, atol=1e-8)
        if not same or not (is_static or (plant.variable == "z") == discrete):
            wrong.append(scripts[k])
    print(f"{len(scripts)} scripts, {len(expected)} ran, {read} read, {len(wrong)} wrong")
    assert not wrong, "\n\n".join(wrong[:5])
    assert len(expected) > 0.7 * len(scripts) and read > 0.7 * len(expected)


@needs_octave
def test_scripts_mean_what_they_mean_to_octave(tmp_path):
    generator = Generator(OCTAVE, Random(SEED))
    scripts = [generator.script() for _ in range(COUNT)]
    for k, script in enumerate(scripts):
        (tmp_path / f"s{k}.m").write_text(script + "\n")
    (tmp_path / "driver.m").write_text(_DRIVER % (COUNT - 1))
    command = ["octave-cli", "--norc", "--quiet", "driver.m"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
    expected = {}
    for k, discrete, rows, numbers in re.findall(r"result (\d+) (\d) (\d+) (.*)", run.stdout):
        value = np.array(numbers.replace("NA", "nan").split(), float).view(complex)
        expected[int(k)] = (discrete == "1", value.reshape(int(rows), -1))
    compare(scripts, expected, ".m")


def in_python(script):
    names = {"__name__": "__main__"}
    with warnings.catch_warnings(action="ignore"):
        exec(script, names)  # noqa: S102 (The script is one of this suite's own.)
    G = names["G"]
    if not callable(G):
        return bool(G.dt), np.array([[np.polyval(G.num, POINT) / np.polyval(G.den, POINT)]])
    return bool(G.dt), G(POINT, squeeze=False)


def test_scripts_mean_what_they_mean_to_python():
    generator = Generator(PYTHON, Random(SEED))
    scripts, expected = [generator.script() for _ in range(COUNT)], {}
    for k, script in enumerate(scripts):
        try:
            expected[k] = in_python(script)
        except Exception:
            continue
    compare(scripts, expected, ".py")
