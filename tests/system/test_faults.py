import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

from harness import KNOWN, ROOT, SystemTest, wait_for


class FaultTest(SystemTest):
    def test_a_frozen_worker_loses_its_lease_and_cannot_add_it_later(self):
        server = self.serve("--lease-seconds", 1)
        campaign = self.submit(19)
        frozen = self.work("frozen")
        self.await_progress(campaign)
        frozen.send(signal.SIGSTOP)
        wait_for(lambda: "expired" in server.log(), "the lease to expire")
        self.work("heir")
        frozen.send(signal.SIGCONT)
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[19])

    def test_a_frozen_coordinator_blames_no_worker(self):
        server = self.serve("--lease-seconds", 4)
        campaign = self.submit(19)
        self.work("steady")
        self.await_progress(campaign)
        server.send(signal.SIGSTOP)
        time.sleep(5)
        server.send(signal.SIGCONT)
        self.await_progress(campaign, self.status(campaign)["progress"])
        self.assertEqual(server.stop(), 0)
        self.assertNotIn("expired", server.log())
        self.serve()
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[19])

    def test_a_restored_backup_ends_exact_under_the_same_workers(self):
        server = self.serve("--lease-seconds", 2)
        campaign = self.submit(19)
        self.work("survivor")
        self.await_progress(campaign)
        copy = self.folder / "copy.db"
        self.run_ok("backup", copy)
        self.assert_refused(2, "exists", "backup", copy)
        later = self.await_progress(campaign, self.status(campaign)["progress"])
        server.stop(signal.SIGKILL)
        self.db = copy
        self.assertLess(self.query("SELECT progress FROM campaigns")[0][0], later["progress"])
        self.serve("--lease-seconds", 2)
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[19])

    def test_a_full_disk_stops_the_coordinator_and_loses_nothing(self):
        server = self.serve(prefix=["prlimit", "--fsize=200000"])
        accepted = []
        while (submitted := self.start("submit", 8).finish())[0] == 0:
            accepted.append(submitted[1].strip())
        self.assertEqual(server.finish()[0], 1)
        self.assertIn("nothing acknowledged is lost", server.log())
        self.serve()
        self.work("mender")
        self.assertEqual({self.run_ok("wait", each) for each in accepted}, {KNOWN[8]})

    def finish_fixture(self, database, expected):
        shutil.copy(ROOT / "tests/fixtures" / database, self.db)
        self.serve("--lease-seconds", 1)
        self.work("successor")
        for campaign, count in zip(self.status()["campaigns"], expected, strict=True):
            if campaign["state"] == "paused":
                self.assertGreater(campaign["progress"], 0.5)
                self.run_ok("resume", campaign["id"])
            self.assertEqual(self.run_ok("wait", campaign["id"]), count)

    def test_a_database_of_schema_one_is_finished_exactly(self):
        self.finish_fixture("schema-1.db", [KNOWN[12], KNOWN[19], KNOWN[17], "454", "1846955", KNOWN[18]])
        self.assertEqual(self.run_ok("audit", ROOT / "tests/fixtures/ledger-1.jsonl"), KNOWN[17])

    def test_a_database_of_schema_two_is_finished_exactly(self):
        self.finish_fixture("schema-2.db", [KNOWN[18], KNOWN[19], KNOWN[20]])
        self.assertEqual(self.run_ok("audit", ROOT / "tests/fixtures/ledger-2.jsonl"), KNOWN[18])

    def test_a_database_of_schema_three_is_finished_exactly(self):
        self.finish_fixture("schema-3.db", [KNOWN[17], KNOWN[18], KNOWN[19]])
        self.assertEqual(self.run_ok("audit", ROOT / "tests/fixtures/ledger-3.jsonl"), KNOWN[17])

    def test_a_database_of_schema_four_is_finished_exactly(self):
        self.finish_fixture("schema-4.db", [KNOWN[15], "5", KNOWN[19]])

    def test_a_database_of_schema_six_is_finished_exactly(self):
        self.finish_fixture("schema-6.db", [KNOWN[15], KNOWN[15]])
        self.assertEqual(self.run_ok("audit", ROOT / "tests/fixtures/ledger-5.jsonl"), KNOWN[15])
        rest = shutil.copy(ROOT / "tests/fixtures/shard-5.jsonl", self.folder)
        first = self.folder / "first"
        self.run_ok("count", 15, "--cut", "clusters", "--shard", "0/2", "--ledger", first)
        self.run_ok("count", 15, "--from", first, "--shard", "1/2", "--ledger", rest)
        self.assertEqual(Path(rest).read_bytes(), (ROOT / "tests/fixtures/shard-5.jsonl").read_bytes())

    def test_a_stored_shard_merges_with_a_new_one(self):
        ledger = self.folder / "ledger"
        self.run_ok("count", 14, "--cut", "transposed", "--shard", "1/2", "--ledger", ledger)
        self.assertEqual(self.run_ok("merge", ROOT / "tests/fixtures/shard-0.jsonl", ledger), KNOWN[14])


class PartitionTest(SystemTest):
    def ip(self, namespace, *words):
        subprocess.run(["ip", "-n", namespace, *words], check=True)

    def start(self, *arguments, prefix=()):
        return super().start(*arguments, prefix=prefix or ["ip", "netns", "exec", self.home])

    def test_a_partitioned_worker_is_fenced_and_rejoins(self):
        self.home, away = (f"nqueens-{os.getpid()}-{side}" for side in ["home", "away"])
        for namespace in [self.home, away]:
            if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", namespace], capture_output=True).returncode:
                self.skipTest("network namespaces need root")
            self.addCleanup(subprocess.run, ["ip", "netns", "delete", namespace])
        if subprocess.run(["ip", "netns", "exec", away, "true"], capture_output=True).returncode:
            self.skipTest("network namespaces cannot be entered here, as in a plain chroot")
        self.ip(self.home, "link", "add", "cable", "type", "veth", "peer", "cable", "netns", away)
        for namespace, address in [(self.home, "192.0.2.1/24"), (away, "192.0.2.2/24")]:
            self.ip(namespace, "address", "add", address, "dev", "cable")
            self.ip(namespace, "link", "set", "cable", "up")
            self.ip(namespace, "link", "set", "lo", "up")

        self.address = "192.0.2.1:7468"
        server = self.serve("--insecure", "--lease-seconds", 1)
        campaign = self.submit(19)
        self.work("far", prefix=["ip", "netns", "exec", away])
        self.await_progress(campaign)
        self.ip(away, "link", "set", "cable", "down")
        wait_for(lambda: "expired" in server.log(), "the lease to expire")
        near = self.work("near")
        self.await_progress(campaign, self.status(campaign)["progress"])
        near.stop()
        self.ip(away, "link", "set", "cable", "up")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[19])
