import csv
import json

from harness import SystemTest


class BenchTest(SystemTest):
    def rows(self, *arguments):
        return list(csv.DictReader(self.run_ok("bench", *arguments, "--csv").splitlines()))

    def test_a_range_is_timed_on_each_number_of_threads(self):
        rows = self.rows("12..13", "--kernel", "bitmask", "--threads", 3, "--repeat", 2, "--gpus", "none")
        self.assertEqual([(row["table"], row["n"], row["threads"]) for row in rows],
                         [("scaling", n, threads) for n in ["12", "13"] for threads in "123"])
        for row in rows:
            self.assertTrue(0 < float(row["least"]) <= float(row["seconds"]) <= float(row["most"]))
            self.assertEqual(len(row["busy_seconds"].split()), int(row["threads"]))
        alone, _, three = rows[3:]
        speedup = float(alone["seconds"]) / float(three["seconds"])
        self.assertAlmostEqual(float(three["speedup"]), speedup, 3)
        self.assertAlmostEqual(float(three["karp_flatt"]), (1 / speedup - 1 / 3) / (1 - 1 / 3), 3)

    def test_stacks_are_timed(self):
        self.assertEqual([row["n"] for row in self.rows("5..7", "--kernel", "cover", "--threads", 1)], ["5", "6", "7"])
        self.assertRegex(self.run_ok("bench", "--kernel", "cover", "--threads", 1), r"cover +11 ")
        self.assert_refused(2, "13", "bench", "5..14", "--kernel", "cover")

    def test_gpus_are_timed_alone_and_together_and_without_refilling(self):
        tables = json.loads(self.run_ok(
            "bench", 11, "--kernel", "doublesweep-light", "--threads", 0, "--gpus", "none", "--emulate-gpus", 2, "--json"))
        self.assertEqual([row["gpus"] for row in tables["gpus"]], [1, 2])
        refilled, left_thin = tables["refilling"]
        self.assertEqual((refilled["refills"], left_thin["refills"]), (True, False))
        self.assertTrue(0 < left_thin["active_lanes"] < refilled["active_lanes"] <= 32)

    def test_only_commands_that_take_a_range_offer_one(self):
        self.assertIn("a range", self.run_ok("bench", "--help"))
        self.assertNotIn("a range", self.run_ok("estimate", "--help"))
        self.assert_refused(2, "--json", "bench", "--csv", "--json")
