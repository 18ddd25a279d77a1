"""Includes point only downward; docs/reference/development.md describes the rooms."""

import re
import unittest
from pathlib import PurePosixPath

from harness import ROOT

FLOOR = {"base", "board"}
METHODS = {"color", "search", "completion", "stack", "turn"}
# What each room of kernels/ may include, besides the installed headers and its own.
BELOW = {
    "base": set(), "board": {"base"}, "simd": FLOOR, "simt": FLOOR, "tree": FLOOR | {"simd"},
    **{method: FLOOR | {"simd", "simt", "tree"} for method in METHODS},
    "runtime": FLOOR | {"simd", "simt", "tree"} | METHODS,
}
ROOF = {"kernels/solve.h", "kernels/device.h", "kernels/methods.h"}
# Within a method a folder may include those above it, and these.
SIBLINGS = {(f"kernels/color/{source}", f"kernels/color/{header}") for source, header in [
    ("families/join", "families/tally"), ("clusters", "tiles"), ("frames", "tiles"), ("stems", "clusters"),
    ("stems", "frames"), ("stems", "tiles"), ("stems", "stems/cover"), ("stems/gpu", "tiles")]}
# What each other top folder may include.
PROGRAM = {"disk": {"kernels"}, "proto": {"kernels"}, "server": {"kernels", "disk", "proto"},
           "worker": {"kernels", "proto"}, "ledger": {"kernels", "disk", "proto"},
           "client": {"kernels", "disk", "proto", "server", "worker", "ledger"}}
# These hold no part of the program.
OTHERS = {"tests", "examples", "records"}


def may_include(source, header):
    if source.parts[0] != "kernels":
        return header.parts[0] in {source.parts[0]} | PROGRAM[source.parts[0]]
    if header.parts[0] != "kernels":
        return False
    if len(source.parts) == 2:
        return len(header.parts) == 2 or source.suffix == ".cc" and header.parts[1] in FLOOR | {"runtime"}
    room = source.parts[1]
    if len(header.parts) == 2:
        return room == "runtime" or str(header) not in ROOF
    if header.parts[1] != room:
        return header.parts[1] in BELOW[room]
    return (room not in METHODS or header.parent in source.parents
            or (str(source.parent), str(header.parent)) in SIBLINGS)


class RoomsTest(unittest.TestCase):
    def test_includes_point_only_downward(self):
        tops = "|".join(["kernels", *OTHERS, *PROGRAM])
        includes = [
            (PurePosixPath(path.relative_to(ROOT)), PurePosixPath(header))
            for top in ["kernels", *PROGRAM] for path in (ROOT / top).rglob("*") if path.suffix in {".h", ".cc", ".cu"}
            for header in re.findall(rf'#include "((?:{tops})/.*)"', path.read_text())]
        self.assertGreater(len(includes), 500)
        self.assertEqual([f"{source} includes {header}" for source, header in includes
                          if not may_include(source, header)], [])

    def test_the_rule_refuses_what_it_should(self):
        for source, header in [
            ("color/frames/frame.cc", "color/stems/tuning.h"),
            ("color/tiles/tile.h", "color/frames/frame.h"), ("search/a.cc", "completion/completion.h"),
            ("completion/a.cc", "solve.h"), ("tree/a.h", "runtime/choice.h"), ("problem.h", "board/board.h"),
        ]:
            self.assertFalse(may_include(PurePosixPath("kernels", source), PurePosixPath("kernels", header)), source)

    def test_every_top_folder_with_code_has_a_rule(self):
        tops = {top.name for top in ROOT.iterdir() if top.is_dir() and not top.name.startswith((".", "build"))
                and any(top.rglob("*.cc"))}
        self.assertLessEqual(tops, {"kernels", *PROGRAM, *OTHERS})

    def test_just_the_headers_of_the_library_are_installed(self):
        needed = {"constraints", "solutions", "solve"}
        while more := {name for header in needed for name in re.findall(
                r'#include "kernels/(.*)\.h"', (ROOT / f"kernels/{header}.h").read_text())} - needed:
            needed |= more
        installed = re.search(r"foreach\(header (.*?)\)", (ROOT / "cmake/install.cmake").read_text(), re.S).group(1)
        self.assertEqual(set(installed.split()), needed)
