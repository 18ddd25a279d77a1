import base64
import collections
import copy
import json
import re

from harness import KNOWN
from ledgers import LedgerTest, add, main_results, sealed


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
        ledger = self.saved([header, result, {"end": {"results": 1}}])
        self.assert_refused(1, "seconds here; give --result 1,", "audit", ledger)
        self.assertRegex(self.run_ok("audit", ledger, "--sample", 0), r"^PARTIAL: \d+ in [\d.]+% of the work$")

    def test_a_ledger_that_contradicts_itself_is_refused(self):
        sound = self.merged(13, "clusters")
        lines = copy.deepcopy(sound)
        lines[2]["result"]["id"] = lines[1]["result"]["id"]
        self.assert_refused(1, "two results have the id", "audit", self.saved(lines))
        lines = copy.deepcopy(sound)
        lines[0]["ledger"]["parts"][0]["n"] = 14
        self.assert_refused(1, "parts are not those", "audit", self.saved(lines))
        renamed = self.write("renamed", sealed(self.saved(sound).read_text().replace("CUT_CLUSTERS", "CUT_TRANSPOSED")))
        self.assert_refused(1, "no second count", "audit", self.saved(sound), renamed, "--sample", 0)

    def test_equal_sums_with_other_subtotals_are_called_just_that(self):
        lines = self.merged(13, "clusters")
        first, *_, last = main_results(lines)
        add(first, 8)
        add(last, -8)
        self.assert_refused(1, f"both add up to {KNOWN[13]}, but their subtotals DIFFER", "audit",
                            self.saved(lines), self.saved(self.merged(13, "transposed"), "second"))

    def test_a_total_that_nobody_has_published_is_compared_with_a_guess(self):
        ledger = self.folder / "blocked"
        count = self.run_ok("count", 14, "--block", "0,0", "--ledger", ledger)
        guess = json.loads(self.run_ok("audit", ledger, "--json", "--seed", 1))["monte_carlo"]
        self.assertAlmostEqual(guess["solutions"] / int(count), 1, delta=0.02)
        lines = [json.loads(line) for line in ledger.read_text().splitlines()]
        add(main_results(lines)[0], int(count) // 10)
        lines[0]["ledger"]["campaign"]["count"] = str(int(count) + int(count) // 10)
        self.assert_refused(1, "a Monte Carlo estimate gives", "audit", self.saved(lines), "--sample", 0, "--seed", 1)

    def test_a_failure_or_an_open_dispute_fails(self):
        sound = self.merged(12, "clusters", 2)
        lines = copy.deepcopy(sound)
        lines[0]["ledger"]["campaign"].update(state="CAMPAIGN_STATE_FAILED", failure="the disk burned")
        self.assert_refused(1, "FAILED count: the disk burned", "audit", self.saved(lines))
        result = main_results(sound)[0]
        result.update(standing="STANDING_CHECKING", checks=[{**result["run"], "count": "1"}])
        self.assert_refused(1, "1 of its results are DISPUTED", "audit", self.saved(sound))
        self.assert_refused(1, "work is missing", "merge", self.saved(sound))

    def test_ledgers_of_different_questions_do_not_agree(self):
        for name, what in [("stacks", ["--3d"]), ("turned", ["--fixed-by", "half-turn"])]:
            self.run_ok("count", 5, *what, "--ledger", self.folder / name)
        self.assert_refused(1, "different things", "audit", self.folder / "stacks", self.folder / "turned")

    def test_a_recount_compares_subtotals(self):
        lines = self.merged(13, "clusters")
        counts = main_results(lines)[0]["subtotals"]["counts"]
        counts[:2] = [str(int(counts[0]) + int(counts[1]) - 2), "2"]
        self.assert_refused(1, " in section ", "audit", self.saved(lines), "--by-color", "--sample", 1000)

    def test_a_seed_repeats_a_sample(self):
        ledger = self.saved(self.merged(14, "clusters", 8))
        first = self.start("audit", ledger)
        self.assertEqual(first.finish(), (0, KNOWN[14] + "\n"))
        seed, names = re.search(r"with seed (\d+): (.*)\.", first.log()).groups()

        def sample(seed):
            return tuple(json.loads(self.run_ok("audit", ledger, "--json", "--seed", seed))["recounted_results"])

        self.assertEqual(sample(seed), tuple(re.findall(r"result (\d+)", names)))
        self.assertGreater(len({sample(seed) for seed in range(4)}), 1)


class RowSetTest(LedgerTest):
    def lines(self, n):
        """As pnqueens writes them, from a list of the solutions."""
        counts = collections.Counter(
            sum(1 << row for row, column in enumerate(line.split()) if (row + int(column)) % 2 == 0)
            for line in self.run_ok("solutions", n).splitlines())
        lines = []
        for rows in range(1 << n):
            orbit = {rows, int(f"{rows:0{n}b}"[::-1], 2)}
            orbit |= {each ^ (1 << n) - 1 for each in orbit if n % 2 == 0}
            if rows == max(orbit) and (rows & 0x555).bit_count() - (rows & 0xAAA).bit_count() == n % 2:
                lines.append(f"{n},{rows:08x},{len(orbit)},{counts[rows]}")
        return lines

    def test_whole_files_are_added_up_however_they_were_joined_and_saved(self):
        for n in [10, 11]:
            lines = self.lines(n)
            joined = ["# a run", "n,rowset_hex,weight,count", *lines[:9:-1], "# another",
                      "\ufeffn,rowset_hex,weight,count,even_leaves,odd_leaves", *(line + ",16,4" for line in lines[:10])]
            for text in ["\n".join(joined), "\r\n".join(joined).replace(",", ";"), "\n".join(lines)]:
                found = json.loads(self.run_ok("audit", self.write("csv", text), "--json", "--sample", 1000))
                self.assertEqual((found["count"], found["complete"], found["recounted"]), (KNOWN[n], True, len(lines)))

    def test_what_is_wrong_or_missing_is_named(self):
        *lines, last = sorted(self.lines(10), key=lambda line: int(line.split(",")[3]))
        n, rows, weight, count = last.split(",")

        def audit(*more):
            return "audit", self.write("csv", "\n".join([*lines, *more])), "--sample", 1000

        self.assertRegex(self.run_ok(*audit()), "^PARTIAL")
        self.assert_refused(1, "twice", *audit(last, f"{n},{int(rows, 16) ^ 1023:x},{weight},{count}"))
        self.assert_refused(1, "its orbit has", *audit(f"{n},{rows},8,{count}"))
        self.assert_refused(1, f"the row set {int(rows, 16):x} is WRONG", *audit(f"{n},{rows},{weight},{int(count) + 2}"))
        self.assert_refused(2, "N=11", *audit("11,1,2,0"))
        self.assert_refused(2, f"line {len(lines) + 1}", *audit("10,xyz,4,0"))
        self.assert_refused(2, "only `audit`", "merge", audit(last)[1])
