"""Lu–Chipman maps of Mueller matrices, from quasiview's engine.

Keywords are the command line's flags, with underscores for dashes: ``mirror=True``,
``bin=2``, ``maps=["entropy"]``. For research use. It is not a medical device.
"""

from __future__ import annotations

import operator
import os
import shutil
import subprocess
import tempfile
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import Array, Error, Flag, Job, words

__all__ = ["DataWarning", "Error", "decompose", "read", "view"]


class DataWarning(UserWarning):
    """The data looks wrong, or something about it was assumed."""


def decompose(matrices: ArrayLike, model: str | None = None, **flags: Flag) -> dict[str, Array]:
    """Return the maps of matrices of the shape (..., 4, 4), and the mask ``valid``.

    The model is ``exact``, or that of ``weights``. Each map has the leading axes, of which the
    last two are an image's rows and columns, and any before them count its frames. Angles
    are in degrees.
    """
    values = _checked(matrices)
    leading = values.shape[:-2]
    images = values.reshape((1,) * (2 - len(leading)) + values.shape)
    frames = list(np.ndindex(images.shape[:-4]))
    with Job(None, {"model": model, **flags}) as job:
        for place, frame in enumerate(frames):
            with np.errstate(over="ignore"):  # What float32 cannot hold is an invalid pixel.
                image = np.require(images[frame], np.float32, ["C", "A"])
            job.decompose(image, place, len(frames))
    _warn(job)
    first_kept = 3 - min(len(leading), 2)
    return {key: array.reshape(leading[:-2] + array.shape[first_kept:]) for key, array in job.arrays.items()}


def read(path: str | os.PathLike[str], frame: int | None = None, **flags: Flag) -> NDArray[np.float32]:
    """Return a capture's matrices, calibrated and prepared, as ``quasiview matrices`` writes them.

    The shape is (H, W, 4, 4), with frames first if there are several and none is chosen.
    Saturated and otherwise excluded pixels are NaN.
    """
    with Job(os.fsencode(path), flags) as job:
        if frame is not None and not 0 <= frame < job.frames:
            raise Error(f"{os.fspath(path)}: there is no frame {frame}; choose 0 to {job.frames - 1}")
        job.read(range(job.frames) if frame is None else [operator.index(frame)])
    _warn(job)
    matrices = np.asarray(job.arrays["mueller"], np.float32)
    return matrices if len(matrices) > 1 else matrices.reshape(matrices.shape[1:])


def view(matrices: ArrayLike, **flags: Flag) -> None:
    """Show an image or a sequence of matrices in the viewer, and return when that is closed."""
    values = _checked(matrices)
    program = shutil.which("quasiview")
    if program is None:
        raise FileNotFoundError("the viewer is not installed; put the program quasiview on your PATH")
    values = values.reshape((1,) * (4 - values.ndim) + values.shape)
    if values.ndim > 5:
        values = values.reshape((-1,) + values.shape[-4:])
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "matrices.npy")
        np.save(path, values.astype(np.float32, copy=False))
        arguments = [f"--{name}={value}" for name, value in words({"layout": "hw44", **flags}).items()]
        run = subprocess.run([program, path, *arguments], capture_output=True, encoding="utf-8", errors="replace")
    if run.returncode != 0:
        raise Error(run.stderr.strip().removeprefix("quasiview: "))


def _checked(matrices: ArrayLike) -> NDArray[np.generic]:
    if isinstance(matrices, np.ma.MaskedArray) and matrices.dtype.kind in "fiu":
        matrices = np.where(matrices.mask, np.nan, np.asarray(matrices))
    values = np.asarray(matrices)
    if values.dtype.kind not in "fiu":
        raise Error(f"the matrices: their type is {values.dtype}; Mueller matrices are real numbers")
    if values.shape[-2:] != (4, 4):
        raise Error(f"the matrices: their shape is {values.shape}; move the 4×4 axes last, or use read() on the file")
    if values.size == 0:
        raise Error(f"the matrices: their shape is {values.shape}, which holds none")
    return values


def _warn(job: Job) -> None:
    for warning in job.warnings:
        warnings.warn(warning, DataWarning, stacklevel=3)
