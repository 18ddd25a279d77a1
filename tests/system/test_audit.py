import base64
import collections
import copy
import json

from harness import KNOWN
from ledgers import LedgerTest, add, main_results


class AuditTest(LedgerTest):
    def test_solutions_by_color_are_those_that_are_listed(self):
        for n, cut in [(1, "clusters"), (10, "clusters"), (11, "transposed"), (12, "clusters")]:
            listed = collections.Counter(
                sum((row + int(column)) % 2 == 0 for row, column in enumerate(line.split()))
                for line in self.run_ok("solutions", n).splitlines())
            ledger = self.saved(self.merged(n, cut, 2))
            self.assertEqual(self.run_ok("audit", ledger, "--by-color").splitlines(),
                             [f"{queens} {count}" for queens, count in sorted(listed.items())])
        found = json.loads(self.run_ok("audit", ledger, "--by-color", "--json"))["by_color"]
        self.assertEqual({line["queens"]: int(line["count"]) for line in found}, listed)
        self.assert_refused(2, "no subtotals", "audit", self.saved(self.merged(8, "families", 1)), "--by-color")
        self.assert_refused(1, "not a whole count", "audit", self.folder / "12-clusters-0.part", "--by-color")

    def test_a_sample_of_one_is_always_of_the_main_part(self):
        lines = self.merged(12, "clusters")
        first, *others = main_results(lines)
        add(first, -8 * len(others))
        for result in others:
            add(result, 8)
        for _ in range(20):
            self.assert_refused(1, "is WRONG", "audit", self.saved(lines), "--sample", 1, "--threads", 1)

    def test_a_result_that_is_too_long_to_count_again_is_named_with_its_time(self):
        header, result = self.merged(12, "clusters", 1)[:2]
        header["ledger"]["campaign"].update(state="CAMPAIGN_STATE_RUNNING")
        for problem in [header["ledger"]["campaign"]["problem"], *header["ledger"]["parts"]]:
            problem.update(n=30, outer_lines=8 if problem["outer_lines"] else 0)
        keys = [base64.b64encode(bytes([size]) + bytes(9)).decode() for size in (0, 7)]
        result["result"].update(work={"spans": [dict(zip(("begin", "end"), keys))]}, subtotals={})
        audit = self.start("audit", self.saved([header, result, {"end": {"results": 1}}]))
        self.assertEqual(audit.finish()[0], 0, audit.log())
        self.assertRegex(audit.log(), r"WARNING: nothing .* would take about \d.*: --result 1\.")

    def test_a_ledger_that_contradicts_itself_is_refused(self):
        sound = self.merged(13, "clusters")
        lines = copy.deepcopy(sound)
        lines[2]["result"]["id"] = lines[1]["result"]["id"]
        self.assert_refused(1, "two results have the id", "audit", self.saved(lines))
        lines = copy.deepcopy(sound)
        lines[0]["ledger"]["parts"][0]["n"] = 14
        self.assert_refused(1, "parts are not those", "audit", self.saved(lines))
        renamed = self.write("renamed", self.saved(sound).read_text().replace("CUT_CLUSTERS", "CUT_TRANSPOSED"))
        self.assert_refused(1, "no second count", "audit", self.saved(sound), renamed, "--sample", 0)

    def test_equal_sums_with_other_subtotals_are_called_just_that(self):
        lines = self.merged(13, "clusters")
        first, *_, last = main_results(lines)
        add(first, 8)
        add(last, -8)
        self.assert_refused(1, f"both add up to {KNOWN[13]}, but their subtotals DIFFER", "audit",
                            self.saved(lines), self.saved(self.merged(13, "transposed"), "second"))
