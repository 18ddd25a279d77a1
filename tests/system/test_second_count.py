import json
import socket

from harness import KNOWN, SystemTest
from ledgers import text_of


class SecondCountTest(SystemTest):
    n = 17

    def ledgers(self, *cuts):
        for cut in cuts:
            self.assertEqual(self.run_ok("count", self.n, "--cut", cut, "--db", self.db), KNOWN[self.n])
        self.serve()
        return [self.write(cut, self.run_ok("export", id) + "\n") for id, cut in enumerate(cuts, 1)]

    def altered(self, ledger, in_subtotals, amount=8):
        """Adds to the largest result, and returns the new file and that result's id."""
        lines = [json.loads(line) for line in ledger.read_text().splitlines()]
        result = max((line["result"] for line in lines[1:-1]), key=lambda each: int(each["run"]["count"]))
        result["run"]["count"] = str(int(result["run"]["count"]) + amount)
        if in_subtotals:
            counts = result["subtotals"]["counts"]
            place = counts.index(max(counts, key=int))
            counts[place] = str(int(counts[place]) + amount)
        return self.write("altered", text_of(lines)), result["id"]

    def test_two_cuts_agree_and_an_altered_result_is_located(self):
        first, second, families = self.ledgers("clusters", "transposed", "families")
        self.assertNotIn(socket.gethostname() + "-", first.read_text())
        self.assertIn('"name":"local"', first.read_text())
        self.assertEqual(self.run_ok("audit", first, second), KNOWN[self.n])
        self.assertEqual(self.run_ok("audit", families, second), KNOWN[self.n])
        self.assert_refused(1, "same cut", "audit", first, first)
        for sound, other in [(first, second), (second, first)]:
            wrong, id = self.altered(other, in_subtotals=False)
            self.assert_refused(1, f"result {id} is WRONG", "audit", sound, wrong)
            wrong, id = self.altered(other, in_subtotals=True)
            self.assert_refused(1, "% of the work; `nqueens audit", "audit", sound, wrong)
            self.assert_refused(1, f"result {id} of {wrong}, by local on machine ", "audit", sound, wrong, "--recount")
        self.assert_refused(1, "cannot say where", "audit", families, wrong)

    def test_frames_agree_by_section_and_with_clusters_by_color(self):
        self.n = 16
        first, second, clusters = self.ledgers("frames", "frames-second", "clusters")
        self.assertIn("agree, also by section", self.run_logged("audit", first, second)[1])
        self.assertIn("agree, also by color", self.run_logged("audit", second, clusters)[1])
        self.assertEqual(self.run_ok("audit", first, "--by-color"), self.run_ok("audit", clusters, "--by-color"))
        wrong, id = self.altered(second, in_subtotals=True, amount=24)
        self.assert_refused(1, "% of the work; `nqueens audit", "audit", first, wrong)
        self.assert_refused(1, f"result {id} of {wrong}, by local on machine ", "audit", first, wrong, "--recount")
        self.assert_refused(1, " white queens: ", "audit", clusters, wrong)
        wrong, id = self.altered(first, in_subtotals=True)
        self.assert_refused(1, "twelfths are no whole number", "audit", wrong, "--sample", 0)

    def test_an_audit_says_how_much_it_counted_and_takes_heavy_results_in_parts(self):
        ledger, = self.ledgers("clusters")
        self.assert_refused(1, "could be counted again", "audit", ledger, "--sample-seconds", 0)
        everything = json.loads(self.run_ok("audit", ledger, "--sample", 1000, "--json"))
        self.assertAlmostEqual(everything["recounted_share"], 1)

        wrong, id = self.altered(ledger, in_subtotals=True)
        whole = int(self.run_ok("audit", ledger, "--result", id))
        parts = [int(self.run_ok("audit", ledger, "--result", id, "--part", f"{i}/3")) for i in range(3)]
        self.assertEqual(sum(parts), whole)
        self.assertLess(max(parts), whole)
        self.assert_refused(1, "is WRONG", "audit", wrong, "--result", id)
        self.assert_refused(2, "no result", "audit", ledger, "--result", 10**9)
        self.assert_refused(2, "I/K", "audit", ledger, "--result", id, "--part", "3/3")

    def test_a_count_takes_a_name(self):
        self.run_ok("count", 8, "--db", self.db, "--name", "lab")
        self.assertEqual(self.query("SELECT name FROM workers"), [("lab",)])
