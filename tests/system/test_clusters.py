import json
import os
import re
import signal
from pathlib import Path

from harness import KNOWN, PROGRAM, SystemTest, wait_for


class ClustersTest(SystemTest):
    def count(self, *arguments):
        result = json.loads(self.run_ok("count", *arguments, "--json"))
        return result["count"], result["cut"]

    def results_of(self, ledger):
        """Those with any work of the count itself."""
        results = (json.loads(line)["result"] for line in ledger.splitlines()[1:-1])
        return [result for result in results if result["part"] == 0 and result["work"]["spans"]]

    def test_a_kernel_implies_its_cut(self):
        self.assertEqual(self.count(13), (KNOWN[13], "families"))
        self.assertEqual(self.count(13, "--kernel", "stems"), (KNOWN[13], "clusters"))
        self.assertEqual(self.count(13, "--kernel", "tally", "--cut", "clusters"), (KNOWN[13], "clusters"))
        self.assertEqual(self.count(12, "--cut", "clusters", "--unique"), ("1787", "clusters"))

    def test_large_boards_take_frames_or_clusters_unless_told_otherwise(self):
        self.serve()
        for arguments, cut in [((22,), "frames"), ((30,), "frames"), ((29,), "clusters"), ((32,), "clusters"),
                               ((28, "--cut", "families"), "families"), ((23,), "families"), ((20,), "families")]:
            self.assertEqual(self.status(self.submit(*arguments))["cut"], cut)

    def test_a_worker_says_when_its_chosen_kernel_cannot_count_a_cut(self):
        self.serve()
        worker = self.work("worker", "--kernel", "join")
        self.assertEqual(self.run_ok("wait", self.submit(12, "--cut", "clusters")), KNOWN[12])
        self.assertEqual(worker.log().count("by clusters with stems, since join cannot"), 1, worker.log())

    def test_refuses_cuts_that_make_no_sense(self):
        self.assert_refused(2, "rings not in {clusters,families,frames,frames-second,transposed}", "count", 8, "--cut", "rings")
        self.assert_refused(2, "whole counts", "count", 22, "--chunk", 870, "--cut", "clusters")
        self.assert_refused(2, "whole counts", "count", 8, "--queen", "0,0", "--cut", "clusters")
        self.assert_refused(2, "not count by the clusters cut", "count", 8, "--kernel", "join", "--cut", "clusters")
        self.assert_refused(2, "not count by the families cut", "count", 8, "--kernel", "stems", "--cut", "families")

    def test_a_fleet_checks_every_unit_and_its_ledger_passes_an_audit(self):
        self.serve()
        campaign = self.submit(16, "--cut", "clusters", verify=100)
        self.work("first")
        self.work("second")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[16])
        text = self.run_ok("export", campaign)
        self.assertEqual(json.loads(text.splitlines()[0])["ledger"]["version"], 5)
        for result in self.results_of(text):
            self.assertEqual(result["run"]["kernel"], "stems")
            self.assertIn(result["checks"][0]["kernel"], {"stems-recount", "tally"})
        self.assertEqual(self.run_ok("audit", self.write("ledger", text + "\n")), KNOWN[16])

    def test_a_cpu_and_two_emulated_gpus_check_each_other(self):
        self.serve()
        campaign = self.submit(13, "--cut", "clusters", verify=100)
        self.start("work", "--threads", 0, "--emulate-gpus", 2)
        self.await_progress(campaign)
        self.work("cpu")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[13])
        results = self.results_of(self.run_ok("export", campaign))
        self.assertEqual({result["standing"] for result in results}, {"STANDING_CONFIRMED"})
        self.assertIn("emulated gpu", str(results))
        self.assertEqual(self.run_ok("count", 13, "--cut", "clusters", "--emulate-gpus", 2, "--verify", 100), KNOWN[13])

    def test_resumes_in_its_own_cut_after_a_kill(self):
        process = self.start("count", 19, "--cut", "clusters", "--threads", 1, "--db", self.db)
        wait_for(lambda: self.db.exists() and b"stems" in self.db.read_bytes(), "a first result")
        self.assertEqual(process.stop(signal.SIGKILL), -signal.SIGKILL)
        self.assertEqual(self.count(19, "--db", self.db), (KNOWN[19], "clusters"))
        self.assertEqual(self.query("SELECT state FROM campaigns"), [("done",)])

    def test_the_largest_board_stays_within_the_least_memory(self):
        def peak_megabytes(worker):
            status = Path(f"/proc/{worker.popen.pid}/status").read_text()
            return int(re.search(r"VmHWM:\s*(\d+)", status).group(1)) / 1024

        def cpu_seconds(worker):
            return int(Path(f"/proc/{worker.popen.pid}/stat").read_text().split()[13]) / os.sysconf("SC_CLK_TCK")

        if re.search(rb"__[at]san_init", Path(PROGRAM).read_bytes()):
            self.skipTest("a sanitizer has memory of its own")
        self.serve()
        worker = self.work("frugal", "--memory", "16M")
        self.run_ok("wait", self.submit(8))
        idle = peak_megabytes(worker)
        self.submit(32)
        wait_for(lambda: cpu_seconds(worker) > 8, "some work")
        self.assertLess(peak_megabytes(worker) - idle, 16)
        self.assertEqual(worker.stop(), 0)
