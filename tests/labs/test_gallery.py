import mimolab as ml


def test_a_typed_plant_follows_but_never_replaces_other_typing():
    gallery = ml.labs.Gallery("SmithForm")
    gallery.lab.set(source="1/(s+7)")
    gallery.show("RootLocus")
    assert gallery.lab.given == "1/(s+7)"
    gallery.lab.set(source="1/(s+8)")
    gallery.show("SmithForm")
    assert gallery.result.poles == [-7]


def test_a_plant_that_does_not_suit_leaves_the_example_and_says_why():
    gallery = ml.labs.Gallery()
    gallery.lab.set(source="s^2")
    gallery.show("RootLocus")
    assert gallery.lab.error is None
    assert gallery.lab.given == gallery.lab.examples[0].value
    assert "improper" in gallery.lab.inputs.children[0].value


def test_looking_at_an_example_keeps_what_was_typed():
    lab = ml.labs.SmithForm()
    lab.editor.grid.cells[0, 0].value = "1/(s+"
    lab.picker.value = lab.examples[1].title
    assert lab.error is None
    lab.picker.value = "Your own"
    assert lab.editor.grid.cells[0, 0].value == "1/(s+"
    assert lab.error.row == 0


def test_a_fault_in_a_callback_shows_in_the_lab(monkeypatch):
    lab = ml.labs.SmithForm()
    monkeypatch.setattr(lab, "compute", lambda given: [][0])
    lab.route.value = "minors"
    assert isinstance(lab.error, IndexError)
    assert any("a fault in mimolab" in str(getattr(part, "value", "")) for part in lab.children)
