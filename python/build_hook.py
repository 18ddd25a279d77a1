"""Puts the portable program into the wheel."""

from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ProgramHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        stage = Path(self.root, "cmake/portable/stage")
        folder = Path(subprocess.check_output([stage], text=True).strip())
        # The script has checked that these need nothing but glibc 2.28.
        build_data.update(pure_python=False, tag="py3-none-manylinux_2_28_x86_64")
        build_data["force_include"].update({
            str(folder / "bin/nqueens"): "nqueens/bin/nqueens",
            str(folder / "lib/nqueens"): "nqueens/lib/nqueens",
            str(folder / "share/doc/nqueens/licenses"): "nqueens/licenses",
        })
