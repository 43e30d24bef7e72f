"""Runs many commands in one process, to pay for the imports once. It needs no more than Kusabi does.

Each line of the input is what would follow ``python -m``. What a command prints goes to a numbered file.
"""

import runpy
import shlex
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

if __name__ == "__main__":
    warnings.filterwarnings("error", category=RuntimeWarning, module="kusabi")
    for number, line in enumerate(sys.stdin):
        sys.argv, log = shlex.split(line), Path(f"{number:02d}.log")
        print(line, end="", flush=True)
        try:
            with log.open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
                runpy.run_module(sys.argv[0], run_name="__main__")
        except SystemExit as end:
            if end.code:
                sys.exit(log.read_text(encoding="utf-8"))
