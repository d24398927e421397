"""Fuzz one reader with atheris: python -m tests.fuzz.guided text -max_total_time=600"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["mimolab"]):
    from tests.fuzz import readers

reader = getattr(readers, sys.argv[1])
with tempfile.TemporaryDirectory() as corpus:
    for number, seed in enumerate(readers.SEEDS[reader]):
        Path(corpus, str(number)).write_bytes(seed)
    atheris.Setup([sys.argv[0], corpus, "-timeout=20", "-max_len=1000", *sys.argv[2:]], reader)
    atheris.Fuzz()
