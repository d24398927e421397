"""Bounds on what is read, so that a slip of the finger cannot exhaust time or memory."""

MAX_DEGREE = 1000
MAX_DIGITS = 2000
MAX_NESTING = 50
MAX_CHARACTERS = 1_000_000
MAX_SIDE = 200
MAX_FILE_BYTES = 20_000_000
MAX_PADE_ORDER = 20

LAB_SECONDS = 5.0
