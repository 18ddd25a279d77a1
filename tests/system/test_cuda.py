"""The program's dealings with CUDA cards, through the stand-in for the runtime."""

import json
import os
import unittest

from harness import KNOWN, SystemTest, wait_for

STAND_IN = os.environ.get("NQUEENS_ON_STAND_IN")


@unittest.skipUnless(STAND_IN, "this build has no CUDA")
class CudaTest(SystemTest):
    program = STAND_IN

    def on(self, machine, *arguments):
        self.env["CUDA_STAND_IN"] = machine
        process = self.start(*arguments)
        code, output = process.finish()
        return code, output.strip(), process.log()

    def test_cards_alone_count_and_check_each_other(self):
        for how in [("--cut", "clusters"), ("--cut", "families"), ("--method", "search")]:
            self.assertEqual(
                self.on("ptx=oldest,ptx=newest", "count", 10, "--threads", 0, "--verify", 100, *how), (0, KNOWN[10], ""))
        self.assertEqual(self.on("ptx=oldest,ptx=newest", "count", 7, "--3d", "--unordered", "--threads", 0, "--verify", 100), (0, "4", ""))

    def test_a_missing_driver_is_mentioned_only_if_gpus_were_asked_for(self):
        self.assertEqual(self.on("no-driver", "selftest", "--kernel", "bitmask")[::2], (0, ""))
        self.assertRegex(self.on("no-driver", "count", 8, "--gpus", "all")[2], "^Warning: .*no NVIDIA driver")
        self.assert_refused(2, "no NVIDIA driver", "count", 8, "--gpus", 0)

    def test_an_old_driver_is_named(self):
        code, count, log = self.on("old-driver", "count", 8, "--gpus", "all")
        self.assertEqual((code, count), (0, KNOWN[8]))
        self.assertRegex(log, r"driver is for CUDA 11.8 and this build needs 1\d.\d, which takes driver 5\d\d")

    def test_a_required_gpu_that_does_not_work_ends_the_job(self):
        self.serve()
        for machine in ["no-driver", "old-driver", "busy", "fault=1"]:
            for command in [("count", 19), ("work",), ("count", 8, "--shard", "0/2", "--ledger", self.folder / "0")]:
                self.assertEqual(self.on(machine, *command, "--gpus", "required")[:2], (1, ""), (machine, command))
        self.assertEqual(self.on("busy,good", "count", 8, "--gpus", "required")[:2], (0, KNOWN[8]))

    def test_the_report_names_the_card_and_climbs_known_counts(self):
        code, output, log = self.on(
            "ptx=newest", "selftest", "--report", "--seconds", 0.5, "--kernel", "doublesweep", "--json")
        self.assertEqual(code, 0, log)
        report = json.loads(output)["report"]
        self.assertIn("for CUDA", report["driver"])
        self.assertEqual({line["device"] for line in report["lines"]}, {"gpu 0 (Stand-in, sm_86)"})
        self.assertEqual(report["lines"][0]["problem"], "N=10 search")

    def test_a_card_that_cannot_be_used_is_skipped_unless_it_was_named(self):
        for kind, cause in [("busy", "busy or unavailable"), ("unknown", "no kernel image")]:
            code, count, log = self.on(f"{kind},good", "count", 8, "--threads", 0)
            self.assertEqual((code, count), (0, KNOWN[8]))
            self.assertRegex(log, f"^Warning: cannot use GPU 0: .*{cause}")
            self.assert_refused(1, cause, "count", 8, "--gpus", "0,1")
            self.assertEqual(self.on(kind, "count", 8, "--threads", 0)[:2], (1, ""))

    def test_a_card_that_fails_its_self_test_is_skipped_unless_it_was_named(self):
        for kind in ["fault=1", "memory=0"]:
            code, _, log = self.on(kind, "estimate", 8)
            self.assertEqual(code, 0)
            self.assertRegex(log, "^Warning: gpu 0 .* failed its self-test")
            self.assert_refused(1, "failed its self-test", "estimate", 8, "--gpus", 0)

    def test_a_short_count_never_opens_a_card(self):
        self.assertEqual(self.on("busy", "count", 8), (0, KNOWN[8], ""))

    def test_short_ranges_and_lists_and_stacks_never_open_a_card(self):
        self.assertEqual(self.on("busy", "count", "4..5"), (0, "4 2\n5 10", ""))
        self.assertEqual(self.on("busy", "count", "--board", self.write("two", "....\n" * 4 + "\n" + ".....\n" * 5)), (0, "2\n10", ""))
        self.assertEqual(self.on("busy", "count", 11, "--3d", "--unordered", "--threads", 1), (0, "8", ""))

    def test_each_card_gets_a_core(self):
        self.serve()
        self.env["CUDA_STAND_IN"] = "good"
        self.start("work")
        wait_for(lambda: len(self.status()["workers"]) == 2, "both devices")
        threads = max(1, len(os.sched_getaffinity(0)) - 1)
        self.assertIn(f"cpu ({threads} thread", str(self.status()["workers"]))

    def test_a_shard_starts_again_after_an_error_and_keeps_its_results(self):
        ledger = self.folder / "0.ledger"
        code, count, log = self.on(
            "glitch=450,good", "count", 13, "--cut", "clusters", "--threads", 0, "--shard", "0/1", "--ledger", ledger, "--fresh")
        self.assertEqual((code, count), (0, KNOWN[13]), log)
        self.assertEqual(log.count("Starting again after a CUDA error"), 1, log)
        self.assertRegex(log, "Starting again.*illegal memory access")
        self.assertNotIn("self-test", log)
        self.assertEqual(self.run_ok("merge", ledger), KNOWN[13])

    def test_a_worker_hands_in_and_gets_its_cards_back(self):
        server = self.serve("--lease-seconds", 3600)
        campaign = self.submit(13, "--cut", "clusters")
        self.env["CUDA_STAND_IN"] = "glitch=450"
        worker = self.start("work", "--threads", 0)
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[13])
        self.assertEqual(worker.log().count("Starting again"), 1, worker.log() + server.log())
        self.assertEqual(worker.stop(), 0)

    def test_after_three_tries_the_cpu_goes_on_alone(self):
        code, count, log = self.on("fault=1", "count", 8, "--gpus", "all")
        self.assertEqual((code, count, log.count("Starting again")), (0, KNOWN[8], 3), log)

    def test_a_fleet_of_one_card_counts_and_checks_stacks(self):
        self.serve()
        campaign = self.submit(7, "--3d", "--unordered", verify=100)
        self.env["CUDA_STAND_IN"] = "good"
        self.start("work", "--threads", 0)
        self.assertEqual(self.run_ok("wait", campaign), "4")

    def test_cards_say_why_they_cannot_help(self):
        self.serve()
        self.submit(11, "--block", "0,0", "--method", "color")
        worker = self.start("work", "--threads", 0, "--gpus", "none", "--emulate-gpus", 1)
        wait_for(lambda: "is idle: " in worker.log(), "a reason")
        self.assertIn("campaign 1 needs a CPU", worker.log())
        self.assertIn("campaign 1 needs a CPU", self.status()["workers"][0]["unsuited"])
        self.assertIn("campaign 1 needs a CPU", self.run_ok("status"))
