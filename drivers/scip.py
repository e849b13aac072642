"""Runs SCIP's own shell from the library in the pyscipopt wheel, which ships no executable."""

import ctypes
import importlib.util
import os
import signal
import sys
from pathlib import Path


def find_library() -> Path:
    spec = importlib.util.find_spec("pyscipopt")
    if spec is None or spec.origin is None:
        sys.exit("pyscipopt is not installed")
    package = Path(spec.origin).parent
    for folder in (package.with_name("pyscipopt.libs"), package / ".dylibs"):
        for library in folder.glob("libscip*"):
            return library
    sys.exit(f"no SCIP library was found beside {package}")


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    scip = ctypes.CDLL(str(find_library()))
    arguments = [b"scip", *map(os.fsencode, sys.argv[1:])]
    okay = 1
    return 0 if scip.SCIPrunShell(len(arguments), (ctypes.c_char_p * len(arguments))(*arguments), None) == okay else 1


sys.exit(main())
