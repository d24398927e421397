"""A state-space model handed on to NumPy, SciPy, SymPy, python-control or MATLAB."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..algebra.display import Displayable
from ..algebra.errors import InputError
from ..algebra.exports import matlab_matrix, matlab_name, matlab_period, python_control, time_step
from ..algebra.matrix import Matrix
from ..algebra.variables import is_discrete


class ExportableSystem(Displayable):
    """The conversions of a `StateSpace` to other programs."""

    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix
    variable: str

    def _matrices(self) -> tuple[Matrix, ...]:
        return self.A, self.B, self.C, self.D

    def to_numpy(self) -> tuple[NDArray[np.float64], ...]:
        """A, B, C and D as arrays of floats."""
        return tuple(M.to_numpy() for M in self._matrices())

    def to_control(self) -> Any:
        """The model as a python-control `StateSpace`, with its time base."""
        return python_control().ss(*self.to_numpy(), time_step(self.variable))

    def to_scipy(self) -> Any:
        """The model as a `scipy.signal.StateSpace`, with its time base."""
        from scipy.signal import StateSpace

        step = time_step(self.variable)
        return StateSpace(*self.to_numpy(), **({"dt": step} if step else {}))

    def to_sympy(self) -> Any:
        """The model as an exact `sympy.physics.control.StateSpace`, in continuous time only."""
        from sympy.physics.control import StateSpace

        if is_discrete(self.variable):
            raise InputError("SymPy's StateSpace is in continuous time; convert A, B, C and D")
        return StateSpace(*(M.to_sympy() for M in self._matrices()))

    def to_matlab(self, name: str = "sys") -> str:
        """MATLAB or Octave statements that build the model.

        >>> from mimolab.core.systems.state_space import StateSpace
        >>> print(ExportableSystem.to_matlab(StateSpace("0, 1; -2, -3", "0; 1", "1, 0")))
        A = [0, 1; -2, -3];
        B = [0; 1];
        C = [1, 0];
        D = [0];
        sys = ss(A, B, C, D);
        """
        lines = [
            f"{symbol} = {matlab_matrix(M.tolist(), M.shape[1], 's')};"
            for symbol, M in zip("ABCD", (self.A, self.B, self.C, self.D), strict=True)
        ]
        period = f", {matlab_period(self.variable)}" if is_discrete(self.variable) else ""
        return "\n".join([*lines, f"{matlab_name(name)} = ss(A, B, C, D{period});"])
