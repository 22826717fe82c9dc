"""Runs an engine that comes as a library alone: `python library_host.py LIBRARY ARGUMENT...`.

It is started as a process of its own for each run, since the library cannot run twice in one.
"""

import ctypes
import sys


def main(library: str, arguments: list[str]) -> int:
    engine = ctypes.CDLL(library)
    if arguments == ["--version"]:
        # Older libraries print nothing for this flag.
        engine.energyPlusVersion.restype = ctypes.c_char_p
        print(engine.energyPlusVersion().decode())
        return 0
    engine.stateNew.restype = ctypes.c_void_p
    words = [word.encode() for word in ("energyplus", *arguments)]
    state = ctypes.c_void_p(engine.stateNew())
    return int(engine.energyplus(state, len(words), (ctypes.c_char_p * len(words))(*words)))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]))
