"""Builds the wheel, for pip and for `make wheel`. It needs Go and a C compiler, and no other package.

As a script, it takes a folder and writes this machine's wheel and Windows' there.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = "./python/library"
# Without GL, the library needs nothing of the system but its C library.
ENVIRONMENT = {"CGO_ENABLED": "1", "GOFLAGS": os.environ.get("GOFLAGS", "") + " -tags=nogl"}
FOR_HERE: dict[str, str] = {}
FOR_WINDOWS = {"GOOS": "windows", "GOARCH": "amd64", "CC": "x86_64-w64-mingw32-gcc"}
HERE = re.sub(r"[-.]", "_", sysconfig.get_platform())


def _run(command: list[str], environment: dict[str, str]) -> bytes:
    return subprocess.run(command, cwd=ROOT, env=os.environ | ENVIRONMENT | environment, check=True, stdout=subprocess.PIPE).stdout


def _library(name: str, environment: dict[str, str]) -> bytes:
    if shutil.which("go") is None:
        raise SystemExit("building quasiview needs Go and a C compiler; install them, or install a wheel")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, name)
        _run(["go", "build", "-trimpath", "-ldflags=-s -w", "-buildmode=c-shared", "-o", str(file), LIBRARY], environment)
        return file.read_bytes()


def _write(folder: Path, platform: str, environment: dict[str, str], to_share: bool) -> str:
    version = re.findall(r'const Version = "(.+)"', (ROOT / "internal/export/meta.go").read_text("utf-8"))[0]
    info, tag = f"quasiview-{version}.dist-info", f"py3-none-{platform}"
    package = ROOT / "python/quasiview"
    files = {f"quasiview/{path.name}": path.read_bytes() for path in sorted(package.glob("*.py")) + [package / "py.typed"]}
    library = "engine.dll" if platform.startswith("win") else "libengine.so"
    files[f"quasiview/{library}"] = _library(library, environment)
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    if to_share:
        files[f"{info}/third-party-licences.txt"] = _run(["scripts/licences", LIBRARY], environment)
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: quasiview\nVersion: {version}\nSummary: Lu-Chipman maps of Mueller matrices\n"
        "License: MIT\nRequires-Python: >=3.9\nRequires-Dist: numpy>=1.21\n"
    ).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: quasiview\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = [
        f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b'=').decode()},{len(data)}\n"
        for name, data in files.items()
    ]
    files[f"{info}/RECORD"] = "".join(record + [f"{info}/RECORD,,\n"]).encode()

    wheel = folder / f"quasiview-{version}-{tag}.whl"
    partial = wheel.with_suffix(".part")
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(partial, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    partial.replace(wheel)
    return wheel.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """The hook that pip calls."""
    return _write(Path(wheel_directory), HERE, FOR_HERE, to_share=False)


if __name__ == "__main__":
    for platform, environment in {HERE: FOR_HERE, "win_amd64": FOR_WINDOWS}.items():
        print(Path(sys.argv[1], _write(Path(sys.argv[1]), platform, environment, to_share=True)))
