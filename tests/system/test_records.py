"""The published ledgers in records/, which are also fixtures of their format."""

import hashlib
import subprocess
import sys

from harness import PATIENCE, ROOT, SystemTest

RECORDS = ROOT / "records"
# OEIS A000170.
Q24 = "227514171973736"
ANSWERS = {"q24.ledger": Q24, "q24-frames.ledger": Q24, "q24-frames-second.ledger": Q24, "q25.ledger.gz": "2207893435808352"}


class RecordsTest(SystemTest):
    def test_every_ledger_has_the_checksum_that_is_published(self):
        self.assertEqual({file.name for file in RECORDS.glob("*.ledger*")}, set(ANSWERS))
        for name in ANSWERS:
            checksum = hashlib.sha256((RECORDS / name).read_bytes()).hexdigest()
            self.assertIn(f"{checksum}  {name}", (RECORDS / "README.md").read_text())

    def test_both_checkers_accept_the_cover_and_the_sums(self):
        for name, answer in ANSWERS.items():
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
