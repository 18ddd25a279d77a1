"""Counts by column and by square, and the stacks of two searches."""

import collections
import gzip
import json
import subprocess
import sys
import xml.etree.ElementTree

from harness import KNOWN, ROOT, SystemTest


class BySquareTest(SystemTest):
    def listed(self, n, *constraints):
        queens = collections.Counter(
            square for line in self.run_ok("solutions", n, *constraints).splitlines() for square in enumerate(line.split()))
        return "\n".join(" ".join(str(queens[row, str(column)]) for column in range(n)) for row in range(n))

    def test_both_methods_count_what_is_listed(self):
        for n, *constraints in [(1,), (3,), (9,), (10,), (10, "--queen", "2,4"), (9, "--block", "4,4")]:
            table = self.listed(n, *constraints)
            for method in ["color", "search"]:
                self.assertEqual(self.run_ok("count", n, "--by-square", "--method", method, *constraints), table)
                self.assertEqual(self.run_ok("count", n, "--by-column", "--method", method, *constraints).split(), table.splitlines()[0].split())

    def test_shards_and_a_campaign_give_the_table_and_its_picture(self):
        what, first = (10, "--by-square", "--method", "color"), self.folder / "first"
        self.run_ok("count", *what, "--shard", "0/2", "--ledger", first)
        self.serve()
        self.work("painter")
        campaign = self.submit(*what, "--from", first, verify=100)
        table = self.listed(10)
        self.assertEqual(self.run_ok("wait", campaign), table)
        self.assertEqual(self.status(campaign)["by_square"], [row.split() for row in table.splitlines()])
        ledger = self.write("ledger", self.run_ok("export", campaign))
        self.assertEqual((self.run_ok("audit", ledger), self.run_ok("merge", ledger)), (KNOWN[10], table))
        picture = xml.etree.ElementTree.fromstring(self.run_ok("wait", campaign, "--format", "svg"))
        self.assertEqual([title.text.split()[1] for title in picture.findall(".//{*}title")], table.split())
        self.assert_refused(2, "--by-square", "count", 8, "--format", "svg")

    def test_large_boards_go_by_colors_unless_there_is_no_cpu(self):
        found = json.loads(self.run_ok("count", 16, "--by-column", "--json"))
        self.assertEqual((found["method"], str(sum(map(int, found["by_column"])))), ("color", KNOWN[16]))
        self.assertEqual(self.run_ok("count", 6, "--by-column", "--threads", 0, "--emulate-gpus", 1).split(), list("011110"))


class StacksTest(SystemTest):
    def check(self, text, *count):
        return subprocess.run([sys.executable, "-I", ROOT / "records/stacks.py", self.write("list", text), *count],
                              capture_output=True, text=True, check=False)

    def test_two_searches_agree_and_list_the_same_orbits(self):
        ledgers = [self.folder / name for name in ["corner", "center"]]
        for ledger, square in zip(ledgers, ["0,0", "6,6"]):
            self.assertEqual(self.run_ok("count", 12, "--3d", "--unordered", "--first-square", square, "--ledger", ledger), "454")
        self.assertEqual(self.run_ok("audit", *ledgers, "--sample", 0), "454")
        lists = [sorted(self.run_ok("solutions", 12, "--3d", "--format", "orbits", "--from", each).splitlines()) for each in ledgers]
        self.assertEqual(lists[0], lists[1])
        text = "\n".join(lists[0])
        checked = self.check(gzip.compress(text.encode()), "454")
        self.assertEqual((checked.returncode, checked.stdout.split("\n")[:3]), (0, ["454", "0 pandiagonal", "454 not pandiagonal"]))
        flipped = " ".join(layer[::-1] for layer in lists[0][0].split())
        for wrong, cause in [(text + "\n" + flipped, "an image"), (text[1:], "no stack"), ("\n".join(lists[0][1:]), "not 454")]:
            self.assertIn(cause, self.check(wrong, "454").stderr)

    def test_the_stacks_of_eleven_are_pandiagonal(self):
        self.assertIn("8 pandiagonal", self.check(self.run_ok("solutions", 11, "--3d", "--format", "orbits"), "8").stdout)
