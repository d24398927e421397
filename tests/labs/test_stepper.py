from dataclasses import replace

import mimolab as ml
from mimolab.labs.parts.boxes import visible_parts
from mimolab.labs.parts.guard import Guard
from mimolab.labs.parts.stepper import Stepper


def test_a_smaller_derivation_is_sent_only_while_it_is_open():
    inner, errors = ml.smith_form("s, 1; 0, s").steps, []
    stepper = Stepper(Guard(errors.append), lambda position: None)
    stepper.show(replace(inner, steps=(replace(inner[0], details=inner), inner[1])), 1)
    assert stepper.fold in visible_parts(stepper)
    assert f"({len(inner)} steps)" in stepper.fold.description
    assert "<li>" not in stepper.view.value + stepper.details.value

    stepper.fold.click()
    assert stepper.details in visible_parts(stepper)
    assert stepper.details.value.count("<li>") == len(inner)
    stepper.fold.click()
    assert not stepper.details.value

    stepper.fold.click()
    stepper.next()
    assert not {stepper.fold, stepper.details} & {*visible_parts(stepper)} and not any(errors)
