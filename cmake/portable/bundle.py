"""bundle.py ENVIRONMENT FOLDER: makes FOLDER/bin/nqueens need nothing of the system but glibc 2.28.

conda-forge has no static gRPC, so the libraries are copied beside the program, with their licenses.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_GLIBC = 28
# Packages whose code is compiled into the program itself.
COMPILED_IN = {"cli11", "cpp-httplib", "cuda-cudart-static_linux-64", "libboost-headers", "libhwy"}


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def copy_libraries(program: Path, source: Path, target: Path) -> list[Path]:
    """Those of `source` that the program needs, directly or not."""
    target.mkdir(parents=True)
    files = [program]
    for file in files:
        for name in output_of("patchelf", "--print-needed", file).split():
            if (source / name).exists() and not (target / name).exists():
                files.append(Path(shutil.copy(source / name, target / name)))
    return files[1:]


def relocate(file: Path, libraries: str) -> None:
    output_of("strip", "--strip-unneeded", file)
    # This kind of path goes before LD_LIBRARY_PATH, which clusters fill with older libraries.
    output_of("patchelf", "--force-rpath", "--set-rpath", libraries, file)
    versions = re.findall(r"GLIBC_2\.(\d+)", output_of("objdump", "-p", file))
    if max(map(int, versions), default=0) > OLDEST_GLIBC:
        sys.exit(f"nqueens: {file.name} needs a glibc after 2.{OLDEST_GLIBC}")


def copy_licenses(environment: Path, libraries: list[Path], target: Path) -> None:
    """Each package's own files, and a list that names every license."""
    bundled = {f"lib/{library.name}" for library in libraries}
    lines = []
    target.mkdir(parents=True)
    for record in sorted((environment / "conda-meta").glob("*.json")):
        package = json.loads(record.read_text())
        if package["name"] not in COMPILED_IN and not bundled.intersection(package["files"]):
            continue
        lines.append(f"{package['name']} {package['version']}: {package['license']}\n")
        unpacked = Path(package["link"]["source"])
        if not unpacked.exists():
            sys.exit(f"nqueens: the license of {package['name']} has left the package cache; delete {environment}")
        for texts in ["info/licenses", "share/licenses"]:
            if (unpacked / texts).exists():
                shutil.copytree(unpacked / texts, target / package["name"], dirs_exist_ok=True)
    (target / "packages.txt").write_text("".join(lines))


def main() -> None:
    environment, folder = map(Path, sys.argv[1:])
    program = folder / "bin/nqueens"
    libraries = copy_libraries(program, environment / "lib", folder / "lib/nqueens")
    relocate(program, "$ORIGIN/../lib/nqueens")
    for library in libraries:
        relocate(library, "$ORIGIN")
    copy_licenses(environment, libraries, folder / "share/doc/nqueens/licenses")


if __name__ == "__main__":
    main()
