"""The independent checker in records/, on a copy that is far from the rest of the source."""

import copy
import gzip
import json
import shutil
import subprocess
import sys

from harness import KNOWN, PATIENCE, ROOT
from ledgers import LedgerTest, add, main_results, sealed


class VerifyTest(LedgerTest):
    def verify(self, *arguments):
        for name in ["verify.py", "recount.c"]:
            shutil.copy(ROOT / "records" / name, self.folder)
        return subprocess.run([sys.executable, "-I", self.folder / "verify.py", *map(str, arguments)],
                              capture_output=True, text=True, timeout=PATIENCE, check=False)

    def assert_verified(self, answer, *arguments):
        run = self.verify(*arguments)
        self.assertEqual((run.returncode, run.stdout), (0, answer + "\n"), run.stderr)
        return run.stderr

    def assert_fails(self, code, cause, *arguments):
        run = self.verify(*arguments)
        self.assertEqual((run.returncode, run.stdout), (code, ""), run.stderr)
        self.assertRegex(run.stderr.splitlines()[-1], cause)

    def test_every_result_of_each_cut_is_reproduced(self):
        for cut in ["clusters", "transposed", "families"]:
            for n, answer in [(0, "1"), (1, "1"), (5, "10"), (12, KNOWN[12]), (13, KNOWN[13]), (14, KNOWN[14])]:
                with self.subTest(cut=cut, n=n):
                    lines = self.merged(n, cut, 7 if n > 5 else 2)
                    log = self.assert_verified(answer, self.saved(lines), "--recount", "all")
                    self.assertIn("100% of the solutions", log)

    def test_every_result_of_both_counts_by_frames_is_reproduced(self):
        for cut in ["frames", "frames-second"]:
            for n, answer in [(0, "1"), (4, "2"), (10, "724"), (12, KNOWN[12]), (14, KNOWN[14])]:
                with self.subTest(cut=cut, n=n):
                    lines = self.merged(n, cut, 7 if n > 5 else 2)
                    self.assertIn("100% of the solutions", self.assert_verified(answer, self.saved(lines), "--recount", "all"))
        for result in main_results(lines):
            result["run"]["seconds"] = 30
        self.assertIn(", section ", self.assert_verified(KNOWN[14], self.saved(lines), "--recount", 2))
        subtotals = main_results(lines)[0]["subtotals"]
        subtotals["counts"][:2] = (str(int(count) + change) for count, change in zip(subtotals["counts"], [1, -1]))
        self.assert_fails(1, "no whole number of solutions", self.saved(lines))

    def test_an_export_is_read_plain_or_gzipped(self):
        self.run_ok("count", 11, "--cut", "clusters", "--db", self.db, "--verify", 100)
        self.serve()
        text = self.run_ok("export", 1).encode()
        self.assert_verified(KNOWN[11], self.write("plain", text), "--result", 1)
        self.assert_verified(KNOWN[11], self.write("packed", gzip.compress(text)), "--recount", 2)
        self.assert_fails(2, "cannot check", self.write("torn", gzip.compress(text)[:-30]))
        self.assert_verified(KNOWN[18], ROOT / "tests/fixtures/ledger-2.jsonl")

    def test_of_a_long_result_one_subtotal_is_sampled(self):
        lines = self.merged(14, "transposed")
        for result in main_results(lines):
            result["run"]["seconds"] = 30
        self.assertIn(", section ", self.assert_verified(KNOWN[14], self.saved(lines), "--recount", 1))

    def test_a_sample_is_bounded_by_time(self):
        ledger = self.saved(self.merged(13, "clusters"))
        self.assertIn("100% of the solutions", self.assert_verified(KNOWN[13], ledger, "--minutes", 60))
        self.assertRegex(self.assert_verified(KNOWN[13], ledger, "--minutes", 1e-9), "passed over.*\nNothing was counted again")
        self.assert_fails(2, "above 0", ledger, "--minutes", "nan")

    def test_time_goes_to_whole_results_before_subtotals(self):
        lines = self.merged(14, "clusters")
        for result in main_results(lines):
            result["run"]["seconds"] = 30
        log = self.assert_verified(KNOWN[14], self.saved(lines), "--minutes", 60)
        self.assertIn("100% of the solutions", log)
        self.assertNotIn(", section ", log)

    def test_the_share_of_the_work_goes_by_time(self):
        lines = self.merged(13, "clusters")
        for line in lines[1:-1]:
            line["result"]["run"]["seconds"] = 0
        first, second = main_results(lines)[:2]
        first["run"]["seconds"], second["run"]["seconds"] = 10, 30
        one = [KNOWN[13], self.saved(lines), "--result", first["id"]]
        self.assertIn(" 25% of the work", self.assert_verified(*one))
        section, count = (first["subtotals"][name][0] for name in ["sections", "counts"])
        share = 25 * int(count) / int(first["run"]["count"])
        self.assertIn(f" {share:.3g}% of the work", self.assert_verified(*one, "--section", section))

    def test_a_wrong_result_cannot_hide_behind_its_claims(self):
        for cut in ["clusters", "families"]:
            lines = self.merged(13, cut, 2)
            first, second = main_results(lines)
            second["run"].update(count=KNOWN[13], seconds=1)
            first["run"].update(count="0", seconds=0)
            for result in (first, second):
                result.pop("subtotals", None)
            blamed = (self.verify(self.saved(lines), "--recount", 1).stderr for _ in range(40))
            self.assertTrue(any(f"result {first['id']} claims 0" in log for log in blamed))

    def test_a_flipped_bit_is_found(self):
        text = self.saved(self.merged(8, "clusters", 1)).read_text()
        self.assert_fails(1, "line 2: it is damaged", self.write("flipped", text.replace('"kernel": "s', '"kernel": "r')))

    def test_tampering_is_found_with_its_line(self):
        sound = self.merged(13, "clusters")

        def move_solutions(lines):
            add(main_results(lines)[0], 8)
            add(main_results(lines)[1], -8)

        def move_subtotals(lines):
            counts = main_results(lines)[0]["subtotals"]["counts"]
            counts[:2] = [str(int(counts[0]) + int(counts[1]) - 1), "1"]

        def drop(lines):
            lines.remove(next(line for line in lines if line.get("result") is main_results(lines)[1]))
            lines[-1]["end"]["results"] = len(lines) - 2

        def repeat(lines):
            lines.insert(1, {"result": {**main_results(lines)[1], "id": "999"}})
            lines[-1]["end"]["results"] = len(lines) - 2

        for cause, tamper in [
            (r"line \d+: result \d+ claims", move_solutions),
            (r"line \d+: .* wrong subtotals", move_subtotals),
            (r"line \d+: work .* missing", drop),
            (r"line \d+: work is counted twice", repeat),
            (r"line 1: .* not the stated answer", lambda lines: add(main_results(lines)[0], 8)),
            (r"line \d+: .* no multiple of 8", lambda lines: add(main_results(lines)[0], 2)),
            (r"line \d+: the subtotals do not", lambda lines: main_results(lines)[0]["run"].update(count="8")),
            (r"line 3: the id", lambda lines: lines[2]["result"].update(id=lines[1]["result"]["id"])),
            (r"line 1: the parts", lambda lines: lines[0]["ledger"]["parts"][0].update(cut="CUT_TRANSPOSED")),
            (r"cut short", lambda lines: lines.pop()),
        ]:
            with self.subTest(cause):
                lines = copy.deepcopy(sound)
                tamper(lines)
                self.assert_fails(1, cause, self.saved(lines), "--recount", "all")
        renamed = self.write("renamed", sealed(self.saved(sound).read_text().replace("CUT_CLUSTERS", "CUT_TRANSPOSED")))
        self.assert_fails(1, "result", renamed, "--recount", "all")

    def test_what_it_cannot_check_is_refused(self):
        header = json.dumps(self.merged(8, "clusters", 1)[0])
        for cause, file in [
            ("No such file", self.folder / "missing"),
            ("does not start", self.write("empty", "")),
            ("line 2", self.write("junk", header + "\n[1, 2")),
            ("'id' is missing", self.write("bare", sealed(header + '\n{"result": {}}'))),
            ("one shard", self.folder / "8-clusters-0.part"),
            ("not a whole count by colors", ROOT / "tests/fixtures/ledger-1.jsonl"),
        ]:
            self.assert_fails(2, cause, file)
