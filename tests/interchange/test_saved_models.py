"""Saved objects, Octave's files, arrays and workbooks."""

import datetime
import io

import numpy as np
import pytest

import mimolab as ml
from mimolab.interchange.files import matlab
from mimolab.interchange.files.model_parts import part_named
from mimolab.interchange.files.octave import octave_variables
from tests.support.octave import needs_octave, run_octave
from tests.support.saved_files import (
    cells,
    early_object,
    mat,
    model_object,
    npz,
    saved_by_library,
    structure,
    workbook,
)

A, B = np.array([[0.1, 1], [-2, -3]]), np.array([[0.0], [1]])
C, D = np.array([[1.0, 0]]), np.array([[0.5]])
X = ml.StateSpace(A, B, C, D)
MATRICES = {"a": A, "b": B, "c": C, "d": D}
LAG = {"num": cells([[[0, 1]]]), "den": cells([[[2, 1]]])}


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, *arguments, file="x.mat", **options):
        (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return ml.load(tmp_path / file, *arguments, **options)

    return write_and_load


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_objects_of_each_class(tmp_path, version):
    roots = {"z": cells([[[]], [[-1]]]), "p": cells([[[-1 + 2j, -1 - 2j]], [[0]]])}
    (file := tmp_path / "x.mat").write_bytes(
        saved_by_library(
            version,
            plain=model_object("ss", **MATRICES, e=np.zeros((0, 0))),
            sampled=model_object("ss", 0.25, **MATRICES),
            descriptor=model_object("ss", **MATRICES, e=np.diag([3.0, 1])),
            G=model_object("tf", -1, num=cells([[[0, 1], [2]]]), den=cells([[[1, -0.5], [1]]])),
            Z=model_object("zpk", **roots, k=[[3], [4]]),
            late=model_object("tf", 0.1, {"Input": 2, "IO": 1}, **LAG),
            t=np.zeros((1, 5000)),
        )
    )
    plants = ml.load_all(file)
    assert plants["plain"] == X and not plants["plain"].discrete
    assert plants["sampled"].A == A and plants["sampled"].to_control().dt == 0.25
    assert plants["descriptor"] == ml.StateSpace("1/30, 1/3; -2, -3", B, C, D)
    assert plants["G"] == "1/(z - 0.5), 2" and plants["G"].to_control().dt is True
    assert plants["Z"] == "3/(s^2 + 2s + 5); 4(s+1)/s"
    assert plants["late"] == "z^-3/(2z + 1)" and plants["late"].to_control().dt == 0.1


def early(kind, Ts=0, InputDelay=0, **data):
    return early_object(kind, **data, lti=early_object("lti", Ts=Ts, InputDelay=InputDelay))


def test_early_objects_need_no_library(load, monkeypatch):
    monkeypatch.setattr(matlab, "_has_library", lambda: False)
    wrapped = {name: cells([[M]]) for name, M in MATRICES.items()}
    assert load(mat(G=early("ss", **wrapped))) == X
    assert load(mat(G=early("ss", **wrapped), A=A, B=B, C=C, D=D)) == X
    assert load(mat(G=early("tf", **LAG), tf=10.0, s=2.0)) == "1/(2s+1)"


def test_a_delay_is_kept(load):
    file = mat(G=early("tf", InputDelay=2, **LAG))
    with pytest.raises(ml.InputError, match="delay"):
        load(file)
    assert load(file, pade=1) == "(1-s)/((1+s)(2s+1))"


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        (early("ss", **MATRICES, e=np.diag([1.0, 0])), "singular E"),
        (early("ss", InputDelay=1, **MATRICES), "with delays"),
        (early("ss", **MATRICES, Delay=structure(Internal=0.5)), "inside a loop"),
        (early("ss", **MATRICES | {"a": cells([[A, A]])}), "array of models"),
        (early("ss", **MATRICES | {"a": A * 1j}), "not all real"),
        (early("ss", **MATRICES | {"d": D * np.nan}), "its D"),
        (early_object("ss", **MATRICES), "sampling period"),
        (early("frd", response=1), "class is frd"),
    ],
    ids=range(8),
)
def test_what_cannot_be_honoured_is_named(load, saved, cause):
    with pytest.raises(ml.InputError, match=f"G cannot be read.*{cause}"):
        load(mat(G=saved))
    with pytest.raises(ml.InputError, match=cause):
        load(mat(G=saved, K=A), "G")
    with pytest.warns(UserWarning, match=cause):
        assert load(mat(G=saved, K=A)) == A


def test_without_the_extra_plain_matrices_still_load(load, monkeypatch):
    monkeypatch.setattr(matlab, "_has_library", lambda: False)
    file = saved_by_library("v7", G=model_object("tf", **LAG), A=A, B=B)
    assert load(file, "ss(A, B, [], [])") == ml.StateSpace(A, B)
    with pytest.warns(UserWarning, match=r"G cannot be read.*mimolab\[mat\]"):
        assert load(file) == ml.StateSpace(A, B)
    with pytest.raises(ml.InputError, match=r"7\.3 needs an extra"):
        load(saved_by_library("v7.3", A=A))


def test_a_packed_system(load):
    packed = np.block([[A, B, np.array([[2], [0]])], [C, D, 0], [np.zeros(3), -np.inf]])
    assert load(mat(G=packed)) == X
    packed[-1, -1] = np.inf  # A varying matrix, such as a frequency response.
    with pytest.raises(ml.InputError, match="no real matrix"):
        load(mat(G=packed))


def test_structures_with_the_same_fields_are_told_apart(load):
    file = mat(lon={"A": A, "B": B}, lat={"A": 2 * A, "B": B, "C": C})
    assert load(file, "ss(A_lat, B_lat, C_lat, 0)") == ml.StateSpace(2 * A, B, C)
    assert load(mat(data={"plant": {"A": A, "B": B}})) == ml.StateSpace(A, B)


def test_a_model_is_never_read_without_one_of_its_parts(load):
    with pytest.raises(ml.InputError, match="D_lo is not a real matrix"):
        load(mat(A_lo=A, B_lo=B, C_lo=C, D_lo=1j))


OCTAVE_VALUES = {
    "range": "0:0.1:0.3",
    "falling": "5:-2:0",
    "sparse": "sparse([0 1.5; 0 0; 2 0])",
    "no_entries": "sparse(2, 2)",
    "logical_sparse": "sparse([true false])",
    "diagonal": "2 * eye(2, 3)",
    "by_columns": "eye(3)(:, [2 3 1])",
    "by_rows": "eye(3)([2 3 1], :)",
    "yes": "true",
    "logical": "[true false; false false]",
    "whole": "int8([1 2 3; 4 5 -6])",
    "one_whole": "uint32(4)",
    "single": "single([0.5 2; 3 4])",
    "found": "find([1 0 1])",
    "pi": "[pi 0.1; -1e-300 2]",
}


@pytest.fixture(scope="module")
def octave_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("octave")
    values = "\n".join(f"v_{name} = {text};" for name, text in OCTAVE_VALUES.items())
    script = f"""
        {values}
        names = who('v_*'); save('-text', 'values.txt', names{{:}});
        for k = 1:numel(names), plain.(names{{k}}) = full(double(eval(names{{k}}))); end
        save -v6 plain.mat -struct plain
        global B; A = [0.1 1; -2 -3]; B = [0; 1]; C = [1 0]; D = 0.5;
        note = sprintf('é\\n# name: A\\n# type: scalar\\n5'); rows = ['ab'; 'cd'];
        f = (@(A) @(x) x + A)(7); cube = ones(2, 2, 2); list(2).A = 1; w = [1i 2];
        save -text model.txt A note B rows f C cube list w D
        save -zip -text model.gz A B C D
        save -binary binary.mat A
        S = ss(A, B, C, D, 0.1); E = dss(A, B, C, D, [2 0; 0 1]);
        G = tf({{1, [1 2]}}, {{[1 1], [1 0 4]}}); Z = zpk(-1, [-2 -3], 4); F = filt([1 2], [1 3 4]);
        K = tf([1 2]); p.num = {{1; [2 0]}}; p.den = [1 1];
        save -text objects.txt S E G Z F K p
    """
    run_octave(script, folder)
    return folder


@needs_octave
def test_each_kind_of_matrix_in_octaves_text(octave_folder):
    from scipy.io import loadmat

    expected = loadmat(octave_folder / "plain.mat")
    found = dict(octave_variables((octave_folder / "values.txt").read_text()))
    assert len(found) == len(OCTAVE_VALUES)
    for name, value in found.items():
        assert np.array_equal(value, expected[name]), name


@needs_octave
@pytest.mark.filterwarnings("error")
def test_a_model_among_octaves_other_values(octave_folder):
    assert ml.load(octave_folder / "model.txt") == ml.load(octave_folder / "model.gz") == X
    with pytest.raises(ml.InputError, match="save -text"):
        ml.load(octave_folder / "binary.mat")


@needs_octave
def test_octaves_objects(octave_folder):
    def load(name):
        return ml.load(octave_folder / "objects.txt", name)

    assert load("S").A == A and load("S").to_control().dt == 0.1
    assert load("E") == ml.StateSpace("0.05, 0.5; -2, -3", B, C, D)
    assert load("G") == "1/(s+1), (s+2)/(s^2+4)" and load("Z") == "4(s+1)/((s+2)(s+3))"
    assert load("F") == "(1 + 2z^-1)/(1 + 3z^-1 + 4z^-2)"
    assert load("K") == "1, 2" and load("tf(num, den)") == "1/(s+1); 2s/(s+1)"


def test_numpys_files(load):
    file = npz(A=np.asfortranarray(A), B=[0, 1], C=C.astype(">f4"), D=0.5, t=np.zeros(999), n="x")
    assert load(file, file="x.npz") == X
    np.save(stream := io.BytesIO(), A)
    assert load(stream.getvalue(), file="x.npy") == A


def test_a_pickle_is_never_opened(load, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    with pytest.raises(ml.InputError, match="unpickling"):
        load(npz(A=np.array([Trap()]), B=B), file="x.npz")
    assert not (tmp_path / "sprung").exists()


def test_a_sheet_with_labels_numbers_and_formulas_as_text(load):
    rows = [["Колонна"], [], [None, "流量", "蒸汽"], ["顶", "0,5/(s+1)", -2], ["底", "s^2", 1.234]]
    file = workbook(Notes=[["Measured in March"]], Plant=rows)
    assert load(file, file="x.xlsx") == "0.5/(s+1), -2; s^2, 1.234"


def test_a_model_on_four_sheets(load):
    sheets = {"A": A.tolist(), "Matrix b": B.tolist(), "C": C.tolist(), "D": D.tolist()}
    with pytest.warns(UserWarning, match="sheet “Log”"):
        assert load(workbook(**sheets, Log=[[1, 2], [3]]), file="x.xlsx") == X


@pytest.mark.parametrize(
    ("cell", "cause"), [("=A1*2", "no value yet"), (datetime.date(2024, 1, 2), "date")]
)
def test_a_cell_without_a_number_is_refused(load, cell, cause):
    with pytest.raises(ml.InputError, match=f"sheet “S”, row 1, column 2.*{cause}"):
        load(workbook(S=[[1, cell]]), file="x.xlsx")


def test_matrices_side_by_side(load):
    assert load("A,,,B\n0.1,1,,0\n-2,-3,,1\nC,,,D\n1,0,,0.5\n", file="x.csv") == X
    with pytest.raises(ml.InputError):  # These may be the labels of one matrix's columns.
        load("A,B\n1,2\n3,4\n", file="x.csv")


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        *((text, "utf-8") for text in ["Ток А", "流量 kg/s", "1号泵", "水", "Ροή", "ताप", "유량"]),
        *((text, "utf-8") for text in ["\u200fدما", "לחץ", "ไหล", "Áp-lực"]),
        *[("流量", "gbk"), ("流量", "shift_jis"), ("Ток", "cp1251")],
    ],
)
def test_labels_in_any_script(load, label, encoding):
    text = f",{label} 1,{label} 2\n{label},1/s,2\n{label},3,4\n"
    assert load(text.encode(encoding), file="g.csv") == "1/s, 2; 3, 4"


def test_a_cyrillic_slip_for_s_is_no_label(load):
    with pytest.raises(ml.InputError):
        load("1/(с+1),2/с\n3,4\n", file="g.csv")


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("g.dat", "  2.5D+01 -1.0D-03\n  4.0d+00  0.3D+11\n"),
        ("g.dat", " 0.25D+02-0.10D-02\n 0.40D+01 0.30D+11\n"),
        ("g.csv", "2,5D+01;-1,0D-03\n4;3,0D+10\n"),
    ],
)
def test_fortran_exponents(load, file, text):
    assert load(text, file=file, noise="keep") == ml.Matrix("25, -0.001; 4, 3e10")
    assert load("2D+1,3\n", file="g.csv") == ml.Matrix("1 + 2D, 3")


@pytest.mark.parametrize(
    ("file", "letter"),
    [
        *[("Amat.txt", "A"), ("b_matrix.csv", "B"), ("MATRIX_C.DAT", "C"), ("F16_D.csv", "D")],
        *[("PID.csv", None), ("Data.csv", None), ("A_B.csv", None), ("Column.csv", None)],
    ],
)
def test_the_names_of_a_models_parts(file, letter):
    assert part_named(file) == letter
