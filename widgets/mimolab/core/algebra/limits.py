"""Bounds on what is read, so that a slip of the finger cannot exhaust time or memory."""

MAX_DEGREE = 1000
MAX_DIGITS = 2000
MAX_NESTING = 50
MAX_CHARACTERS = 1_000_000
MAX_SIDE = 200
MAX_FILE_BYTES = 20_000_000
MAX_PADE_ORDER = 20
MAX_TOTAL_DIGITS = 200_000_000  # Of a whole matrix, over its common denominator.

# A lab can stop between calls of FLINT but not inside one, so it takes less.
LAB_DEGREE = 120
LAB_SIDE = 60
LAB_TOTAL_DIGITS = 30_000
LAB_SECONDS = 5.0
