import mimolab as ml


def test_reordering_hands_the_rows_to_other_inputs():
    lab = ml.labs.KroneckerIndices(ml.examples.five_states)
    assert lab.result.indices == (2, 3, 0)
    lab.order.children[0].value = 2
    assert lab.result.order == (2, 1, 0)
    assert lab.result.indices[2] > 0
    assert sorted(lab.result.indices) == [0, 2, 3]


def test_feedback_changes_the_vectors_and_not_the_diagram():
    lab = ml.labs.KroneckerIndices()
    before = lab.result
    lab.feedback.value = True
    first = lab.result
    lab.shuffle()
    assert len({before.system.A, first.system.A, lab.result.system.A}) == 3
    assert before.indices == first.indices == lab.result.indices
    names = {}
    exec(lab.python, names)  # noqa: S102
    assert names["result"].system == lab.result.system


def test_feedback_can_change_observability_indices():
    plant = ml.StateSpace("0, 1; 0, 0", "0; 1", "1, 1")
    lab = ml.labs.KroneckerIndices(plant, kind="observability")
    assert lab.result.indices == (2,)
    lab.set(feedback=True, F="-2, -3")
    assert lab.result.indices == (1,)


def test_a_mistake_in_the_feedback_is_marked_at_its_cell():
    lab = ml.labs.KroneckerIndices(feedback=True)
    lab.F.cells[1, 2].value = "s"
    assert str(lab.error).startswith("F, row 2, column 3")
    assert "ml-wrong" in lab.F.cells[1, 2]._dom_classes
