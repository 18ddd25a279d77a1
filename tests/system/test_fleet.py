import json
import signal
import time

from harness import KNOWN, SystemTest, wait_for


class FleetTest(SystemTest):
    def test_killing_a_worker_and_then_the_coordinator_loses_nothing(self):
        server = self.serve("--lease-seconds", 2)
        campaign = self.submit(19)
        waiter = self.start("wait", campaign)
        doomed = self.work("doomed")
        self.await_progress(campaign)
        doomed.stop(signal.SIGKILL)
        before = self.status(campaign)
        server.stop(signal.SIGKILL)
        acknowledged = self.query("SELECT * FROM results")

        server = self.serve("--lease-seconds", 2)
        after = self.status(campaign)
        self.assertEqual(after["state"], "running")
        self.assertGreaterEqual(int(after["count"]), int(before["count"]))
        self.assertGreater(after["elapsed_seconds"], 0.1)
        self.work("heir")
        self.assertEqual(waiter.finish(), (0, KNOWN[19] + "\n"))
        self.assertEqual(server.stop(), 0)
        # Had any acknowledged work been redone, these would add up to more.
        self.assertEqual(self.query("SELECT * FROM results")[:len(acknowledged)], acknowledged)
        counts = self.query("SELECT count FROM results WHERE part = 0")
        self.assertEqual(sum(int(count) for count, in counts), int(KNOWN[19]))

    def test_work_done_during_an_outage_counts(self):
        server = self.serve()
        campaign = self.submit(19)
        worker = self.work("patient")
        self.await_progress(campaign)
        server.stop(signal.SIGKILL)
        held = self.query("SELECT id FROM subproblems WHERE state = 'leased'")
        wait_for(lambda: "cannot reach" in worker.log(), "the worker to notice")
        time.sleep(1)
        server = self.serve()
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[19])
        server.stop()
        self.assertTrue(held)
        self.assertLessEqual(set(held), set(self.query("SELECT lease FROM results")))

    def test_a_terminated_worker_hands_in_its_work(self):
        server = self.serve("--lease-seconds", 3600)
        campaign = self.submit(26)
        worker = self.work("preempted")
        self.await_progress(campaign)
        self.assertEqual(worker.stop(), 0, worker.log())
        self.assertEqual(self.status()["workers"], [])
        server.stop()
        self.assertEqual(self.query("SELECT DISTINCT state FROM subproblems"), [("pending",)])

    def test_an_idle_worker_is_given_part_of_a_busy_ones_lease(self):
        server = self.serve("--lease-seconds", 2)
        # The emulator makes one lease, which is the whole campaign, last for seconds.
        campaign = self.submit(16)
        self.start("work", "--name", "busy", "--threads", 0, "--emulate-gpus", 1)
        wait_for(lambda: self.status(campaign)["workers"], "the first lease")
        self.work("idle")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[16])
        server.stop()
        names = self.query(
            "SELECT DISTINCT name FROM results JOIN workers ON workers.id = worker"
            " WHERE part = 0 AND count != '0' ORDER BY name")
        self.assertEqual(names, [("busy",), ("idle",)])

    def test_pause_resume_cancel_and_priority(self):
        self.serve()
        long = self.submit(24)
        self.work("steady")
        self.await_progress(long)
        status = wait_for(lambda: (s := self.status(long))["eta_seconds"] and s, "an ETA")
        self.assertEqual([worker["name"] for worker in status["workers"]], ["steady"])
        self.assertEqual(self.run_ok("wait", self.submit(13, "--priority", 1)), KNOWN[13])

        self.run_ok("pause", long)
        wait_for(lambda: not self.status(long)["workers"], "the work to be handed in")
        paused = self.status(long)
        self.assertEqual(paused["state"], "paused")
        self.run_ok("resume", long)
        self.await_progress(long, paused["progress"])
        self.run_ok("cancel", long)
        self.assert_refused(1, "was cancelled", "wait", long)
        self.assert_refused(1, "has ended", "resume", long)
        self.assertRegex(self.run_ok("status"), r"N=24 +cancelled(.|\n)*steady")

    def test_watch_streams_until_the_end_and_an_idle_worker_exits(self):
        self.serve()
        watcher = self.start("status", self.submit(16), "--watch", "--json")
        self.assertEqual(json.loads(watcher.popen.stdout.readline())["state"], "running")
        self.assertEqual(self.work("brief", "--exit-when-idle", 0.2).finish()[0], 0)
        self.assertEqual(json.loads(watcher.popen.stdout.readlines()[-1])["count"], KNOWN[16])

    def test_proxy_variables_are_ignored(self):
        self.serve()
        self.env.update(grpc_proxy=f"http://{self.address}", https_proxy=f"http://{self.address}")
        self.assertEqual(self.run_ok("health"), "serving")
