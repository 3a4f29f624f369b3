"""What pip calls to build a wheel: the hooks of PEP 517.

The Makefile does the building. The wheel has the module, a libgnep beside it and the command, both of which
have every library but libc linked in. They use none of Python's C interface, so one wheel serves every
Python.
"""
from __future__ import annotations

import base64
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from typing import Any

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

# What the build needs, each with its Debian package.
TOOLS = {"make": "make", "cc": "gcc", "ld": "binutils", "objcopy": "binutils",
         "flex": "flex", "bison": "bison"}
ARCHIVES = {"libtcc.a": "libtcc-dev", "libklu.a": "libsuitesparse-dev", "libjansson.a": "libjansson-dev",
            "libutf8proc.a": "libutf8proc-dev"}
SOURCES = ("Makefile", "README.md", "pyproject.toml", "compiler", "lang", "runtime", "stdlib")

PROJECT = tomllib.loads(Path("pyproject.toml").read_text())["project"]
VERSION = re.findall(r'#define GNEP_VERSION "(.*)"', Path("compiler/gnep.h").read_text())[0]
STEM = f"{PROJECT['name']}-{VERSION}"


def has_archive(compiler: str, name: str) -> bool:
    found = subprocess.run([compiler, f"-print-file-name={name}"], capture_output=True, text=True)
    return os.path.isabs(found.stdout.strip())


def check_tools() -> None:
    if platform.libc_ver()[0] != "glibc":
        sys.exit("gnepc cannot be built here: it needs Linux with the GNU C library.")
    compiler = os.environ.get("CC", "cc").split()[-1]
    missing = {name: package for name, package in TOOLS.items()
               if not shutil.which(compiler if name == "cc" else name)}
    if "cc" not in missing:
        missing.update({name: package for name, package in ARCHIVES.items()
                        if not has_archive(compiler, name)})
    if missing:
        packages = [*missing.values(), *(ARCHIVES.values() if "cc" in missing else ())]
        sys.exit(f"gnepc cannot be built without: {', '.join(missing)}.\n"
                 f"On Debian or Ubuntu: sudo apt-get install {' '.join(dict.fromkeys(packages))}")


def metadata() -> bytes:
    lines = ["Metadata-Version: 2.1", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"Requires-Python: {PROJECT['requires-python']}",
             "Description-Content-Type: text/markdown"]
    for extra, requirements in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {requirement}; extra == "{extra}"' for requirement in requirements]
    return "\n".join([*lines, "", ""]).encode() + Path(PROJECT["readme"]).read_bytes()


def files_under(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


def wheel_contents(built: Path, tag: str) -> dict[str, bytes]:
    module, about = Path("compiler/python"), f"{STEM}.dist-info"
    contents = {str(path.relative_to(module)): path.read_bytes() for path in files_under(module / "gnep")}
    contents.update({f"gnep/{path.name}": path.read_bytes() for path in built.glob("libgnep.so.*")})
    contents[f"{STEM}.data/scripts/gnepc"] = (built / "gnepc").read_bytes()
    for package in ARCHIVES.values():
        if (notice := Path("/usr/share/doc", package, "copyright")).exists():
            contents[f"{about}/licenses/{package}"] = notice.read_bytes()
    contents[f"{about}/METADATA"] = metadata()
    contents[f"{about}/WHEEL"] = (f"Wheel-Version: 1.0\nGenerator: {STEM}\nRoot-Is-Purelib: false\n"
                                  f"Tag: {tag}\n").encode()
    record = [f"{name},sha256={digest(content)},{len(content)}\n" for name, content in contents.items()]
    contents[f"{about}/RECORD"] = "".join([*record, f"{about}/RECORD,,\n"]).encode()
    return contents


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def build_wheel(wheel_directory: str, config_settings: Any = None, metadata_directory: Any = None) -> str:
    check_tools()
    build = os.environ.get("BUILD", "build")
    # Another compiler may warn of other things, which is no reason to refuse a user.
    if subprocess.run(["make", f"-j{len(os.sched_getaffinity(0))}", "WARNINGS=", "wheel-parts"]).returncode:
        sys.exit("gnepc could not be built; the cause is in make's messages above.")
    tag = f"py3-none-manylinux_{'_'.join(platform.libc_ver()[1].split('.')[:2])}_{platform.machine()}"
    name = f"{STEM}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in wheel_contents(Path(build, "wheel"), tag).items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if content.startswith(b"\x7fELF") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for source in map(Path, SOURCES):
            for path in files_under(source) if source.is_dir() else [source]:
                archive.add(path, f"{STEM}/{path}")
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return name
