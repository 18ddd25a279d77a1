"""The published ledgers in records/, which are also fixtures of their format."""

import gzip
import hashlib
import re
import subprocess
import sys

from harness import PATIENCE, ROOT, SystemTest

RECORDS = ROOT / "records"
# OEIS A000170.
Q24 = "227514171973736"
PLAIN_COUNTS = {"q24.ledger": Q24, "q24-frames.ledger": Q24, "q24-frames-second.ledger": Q24, "q24-fleet.ledger.gz": Q24,
                "q25.ledger.gz": "2207893435808352", "q26.ledger.gz": "22317699616364044"}
COLUMNS = "columns-23.ledger"
STACKS = ["stacks-13.ledger", "stacks-13-center.ledger"]


class RecordsTest(SystemTest):
    def test_every_ledger_has_the_checksum_that_is_published(self):
        self.assertEqual({file.name for file in RECORDS.glob("*.ledger*")}, {*PLAIN_COUNTS, COLUMNS, *STACKS})
        for name in [*PLAIN_COUNTS, COLUMNS, *STACKS, "stacks-13.txt.gz"]:
            checksum = hashlib.sha256((RECORDS / name).read_bytes()).hexdigest()
            self.assertIn(f"{checksum}  {name}", (RECORDS / "README.md").read_text())

    def test_both_checkers_accept_the_cover_and_the_sums(self):
        for name, answer in PLAIN_COUNTS.items():
            with self.subTest(name):
                self.assertEqual(self.run_ok("audit", RECORDS / name, "--sample", 1), answer)
                verified = subprocess.check_output(
                    [sys.executable, RECORDS / "verify.py", RECORDS / name], text=True, timeout=PATIENCE)
                self.assertEqual(verified, answer + "\n")

    def test_the_three_counts_of_24_agree_in_their_parts(self):
        for other, parts in [("q24-frames-second.ledger", "by section"), ("q24.ledger", "by color")]:
            answer, log = self.run_logged("audit", RECORDS / "q24-frames.ledger", RECORDS / other, "--sample", 0)
            self.assertEqual(answer, Q24)
            self.assertIn(f"agree, also {parts}", log)

    def test_both_searches_for_stacks_count_those_that_are_listed(self):
        count, log = self.run_logged("audit", *(RECORDS / name for name in STACKS), "--sample", 0)
        self.assertIn("The two counts agree", log)
        listed = subprocess.check_output(
            [sys.executable, RECORDS / "stacks.py", RECORDS / "stacks-13.txt.gz", count], text=True, timeout=PATIENCE)
        # OEIS A338620.
        self.assertIn("\n12386 pandiagonal\n", listed)
        page = (RECORDS / "README.md").read_text()
        for number in re.findall(r"^\d+", listed, re.M):
            self.assertRegex(page, rf"[|*] ?{int(number):,} ?[|*]")

    def test_the_coloring_that_is_drawn_is_listed_and_has_no_toroidal_layer(self):
        rows = [line.split() for line in re.findall(r"^(?:[A-M] ){12}[A-M]$", (RECORDS / "README.md").read_text(), re.M)]
        line = " ".join("".join(f"{row.index(color):x}" for row in rows) for color in rows[0])
        self.assertIn(line, gzip.decompress((RECORDS / "stacks-13.txt.gz").read_bytes()).decode().splitlines())
        kinds = subprocess.check_output([sys.executable, RECORDS / "stacks.py", self.write("one", line)], text=True)
        self.assertIn("\n8 with no toroidal layer\n", kinds)

    def test_the_row_that_is_published_is_the_ledgers_and_adds_up(self):
        row = [int(count) for count in self.run_ok("merge", RECORDS / COLUMNS).split()]
        self.assertEqual((len(row), sum(row)), (23, 24233937684440))
        page = (RECORDS / "README.md").read_text()
        self.assertIn(", ".join(map(str, row)), " ".join(page.split()))
        for count in row:
            self.assertIn(f"| {count:,} |", page)
