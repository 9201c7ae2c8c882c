"""The calls into the Go library, which python/library defines."""

from __future__ import annotations

import ctypes
import itertools
import json
import math
import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypedDict, Union

import numpy as np
from numpy.typing import NDArray

Flag = Union[bool, float, str, "os.PathLike[str]", Sequence[str], None]
Array = NDArray[Union[np.float32, np.bool_]]


class Error(ValueError):
    """Bad input, with the command line's message."""


class Layout(TypedDict):
    key: str
    type: str
    shape: list[int]


class Reply(TypedDict, total=False):
    job: int
    frames: int
    arrays: list[Layout]
    warnings: list[str]
    error: str


class _Loader:
    """Loads the library on first use, so that a process may fork until then."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.library: ctypes.CDLL | None = None
        self.process: int | None = None

    def get(self) -> ctypes.CDLL:
        # This comes before the lock, which a child may have inherited in the locked state.
        if self.process not in (None, os.getpid()):
            raise RuntimeError(
                "quasiview was used before this process was forked, and its engine does not survive a fork; "
                "use multiprocessing.get_context('spawn'), or threads"
            )
        self.process = os.getpid()
        with self.lock:
            if self.library is None:
                self.library = _load()
            return self.library


def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).with_name("engine.dll" if os.name == "nt" else "libengine.so")))
    text, number, address = ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p
    signatures: dict[str, list[type]] = {
        "Start": [text, text],
        "Read": [number, number],
        "Decompose": [number, address, number, number],
        "Copy": [number, address],
        "End": [number],
        "Free": [address],
    }
    for name, arguments in signatures.items():
        function = getattr(library, "quasiview" + name)
        function.argtypes, function.restype = arguments, address
    return library


_loader = _Loader()


def _call(name: str, *arguments: int | bytes | None) -> Reply:
    library = _loader.get()
    text = getattr(library, "quasiview" + name)(*arguments)
    reply: Reply = json.loads(ctypes.string_at(text))
    library.quasiviewFree(text)
    if "error" in reply:
        raise Error(reply["error"])
    return reply


def words(keywords: Mapping[str, Flag]) -> dict[str, str]:
    """The keywords as the command line's flags and their values."""
    flags = {}
    for name, value in keywords.items():
        if isinstance(value, (bool, np.bool_)):
            value = "true" if value else "false"
        elif isinstance(value, os.PathLike):
            value = os.fspath(value)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            value = ",".join(map(str, value))
        if value is not None:
            flags[name.replace("_", "-")] = str(value)
    return flags


def _allocate(layouts: Sequence[Layout], count: int) -> dict[str, Array]:
    """The arrays share one block: many small ones cost more in page faults than the whole decomposition."""
    sizes = [count * math.prod(a["shape"]) * np.dtype(a["type"]).itemsize for a in layouts]
    starts = [0, *itertools.accumulate(size + -size % 64 for size in sizes)]
    block = np.empty(starts[-1], np.uint8)
    return {a["key"]: block[start:][:size].view(a["type"]).reshape(count, *a["shape"]) for a, start, size in zip(layouts, starts, sizes)}


class Job:
    """An open capture, or without a path a decomposer, which gathers the arrays of its frames."""

    def __init__(self, path: bytes | None, keywords: Mapping[str, Flag]) -> None:
        if path is not None and b"\0" in path:
            raise Error(f"{path!r}: a path cannot hold a null character")
        reply = _call("Start", path, json.dumps(words(keywords)).encode())
        self.handle, self.frames = reply["job"], reply["frames"]
        self.arrays: dict[str, Array] = {}
        self.warnings: dict[str, None] = {}  # each once, in order

    def __enter__(self) -> Job:
        return self

    def __exit__(self, *exception: object) -> None:
        _call("End", self.handle)

    def read(self, frames: Sequence[int]) -> None:
        for place, frame in enumerate(frames):
            self._keep(_call("Read", self.handle, frame), place, len(frames))

    def decompose(self, image: NDArray[np.float32], place: int, count: int) -> None:
        height, width = image.shape[:2]
        self._keep(_call("Decompose", self.handle, image.ctypes.data, width, height), place, count)

    def _keep(self, reply: Reply, place: int, count: int) -> None:
        self.warnings.update(dict.fromkeys(reply.get("warnings", [])))
        shapes = {a["key"]: (count, *a["shape"]) for a in reply["arrays"]}
        if not self.arrays:
            self.arrays = _allocate(reply["arrays"], count)
        if shapes != {key: array.shape for key, array in self.arrays.items()}:
            raise Error("the frames differ in size; read them one at a time")
        addresses = np.array([array[place].ctypes.data for array in self.arrays.values()], np.uintp)
        _call("Copy", self.handle, addresses.ctypes.data)
