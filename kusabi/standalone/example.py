"""Write the example site: ``python -m kusabi.standalone.example FOLDER``."""

import sys
from pathlib import Path

from ..writing.example import write_example
from .host import StandaloneHost

if __name__ == "__main__":
    for path in write_example(StandaloneHost(), Path(sys.argv[1] if sys.argv[1:] else ".")):
        print(f"Wrote {path}")
