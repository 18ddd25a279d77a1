"""The pages that a user reads first are run as they stand, but for sizes and addresses. Every link is followed."""

import re
import socket
import subprocess
import sys
import unittest
from pathlib import Path

from harness import KNOWN, PATIENCE, PROGRAM, ROOT, SystemTest

PATH_PAGES = ["README.md", "docs/counting.md", "docs/long-counts.md", "docs/how-it-counts.md", "docs/papers.md"]
MOST_WORDS = 7000
# These are the tests themselves, or have their own in tests/extra.
NOT_RUN = ("./check", "cmake/make-package", "sbatch")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
COMMAND = re.compile(r".*<<END\n(?:.*\n)*?END\n|(?:.*\\\n)*.*\n")

# A coordinator or a worker runs until the next coordinator starts.
PRELUDE = """set -euo pipefail
stop_all() { for job in $(jobs -p); do kill $job; wait $job; done; }
trap stop_all EXIT
expect() { [[ $1 == "$2" ]] || { echo "printed $1 in place of $2" >&2; exit 1; }; }
set -x
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return str(server.getsockname()[1])


def made_small(command):
    command = re.sub(r"(?<=bench )[\d.]+", "7..8", command)
    command = re.sub(r"(?<=papers\.py )\w+", r"\g<0> --smaller 5", command)
    for n in [17, 18, 20]:
        command = re.sub(rf"(count|submit|estimate) {n}\b", r"\1 14", command).replace(KNOWN[n], KNOWN[14])
    return command


class ManualTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.port = free_port()
        (self.folder / "bin").mkdir()
        for name, target in {
            "run": PROGRAM, "bin/nqueens": PROGRAM, "bin/nqueens-credentials": ROOT / "deploy/make-credentials",
            "bin/python3": sys.executable, "records": ROOT / "records", "examples": ROOT / "examples",
        }.items():
            (self.folder / name).symlink_to(target)
        self.env.update(
            PATH=f"{self.folder}/bin:{self.env['PATH']}", PYTHONPATH=ROOT / "python", PYTHONDONTWRITEBYTECODE="1",
            NQUEENS_SERVER=f"127.0.0.1:{self.port}", MPLCONFIGDIR=self.state)

    def as_script(self, command):
        command = re.sub(r"0\.0\.0\.0|head\.example\.org", "127.0.0.1", made_small(command))
        command = command.replace("7468", self.port).replace("7469", "0")
        code, _, comment = command.rstrip().partition("  # ")
        verb = re.match(r"(?:nqueens|\./run) (\w+)|", code).group(1)
        if verb == "serve":
            listen = "" if "--listen" in code else f"--listen 127.0.0.1:{self.port}"
            return (f"stop_all; : >serve.log; {code} {listen} 2>serve.log &\n"
                    "until grep -q listening serve.log; do kill -0 $!; sleep 0.05; done")
        if verb == "work":
            return f"{code} &"
        printed = re.search(r"prints (\d+)$", comment)
        return f'printed=$({code})\nexpect "$printed" {printed.group(1)}' if printed else code

    def run_page(self, page):
        lines = []
        for language, text in BLOCK.findall((ROOT / page).read_text()):
            self.assertIn(language, ["sh", "python"])
            commands = COMMAND.findall(text) if language == "sh" else [f"python3 <<END\n{text}END\n"]
            lines += [self.as_script(command) for command in commands if not command.startswith(NOT_RUN)]
        self.assertTrue(lines)
        ran = subprocess.run(["bash", "-c", PRELUDE + "\n".join(lines)], cwd=self.folder, env=self.env, text=True,
                             stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
        self.assertEqual(ran.returncode, 0, ran.stderr[-3000:])

    def test_the_readme(self):
        self.run_page("README.md")

    def test_counting(self):
        self.run_page("docs/counting.md")

    def test_long_counts(self):
        self.run_page("docs/long-counts.md")

    def test_how_it_counts(self):
        self.run_page("docs/how-it-counts.md")

    def test_the_papers(self):
        self.run_page("docs/papers.md")
        self.assertEqual(["paper: " in figure.read_text() for figure in self.folder.glob("*.svg")], 5 * [True])


def prose_of(page):
    return BLOCK.sub("", page.read_text())


def anchors_of(page):
    """As GitHub makes them of headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class PagesTest(unittest.TestCase):
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("records/*.md")]

    def test_every_link_has_its_file_and_heading_and_every_file_is_linked(self):
        reached = set()
        for page in self.pages:
            for path, anchor in re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)\)", prose_of(page)):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = (page.parent / path).resolve() if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in anchors_of(target))
                    reached.add(target)
        self.assertEqual({file for file in ROOT.glob("docs/**/*") if file.is_file()} - reached, set())

    def test_every_page_that_the_source_names_is_there(self):
        folders = ["client", "cmake", "deploy", "disk", "examples", "kernels", "ledger", "proto", "python", "server", "worker"]
        files = [file for folder in folders for file in (ROOT / folder).rglob("*") if file.is_file()]
        named = {name.decode() for file in files for name in re.findall(rb"docs/[\w/-]+\.md", file.read_bytes())}
        self.assertTrue(named)
        self.assertEqual({name for name in named if not (ROOT / name).exists()}, set())

    def test_the_users_path_is_short(self):
        self.assertEqual({Path(page).name for page in PATH_PAGES[1:]}, {page.name for page in ROOT.glob("docs/*.md")})
        self.assertLess(sum(len((ROOT / page).read_text().split()) for page in PATH_PAGES), MOST_WORDS)
