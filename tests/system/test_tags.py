"""What is published names no host."""

import json
import shutil
import socket
import subprocess

from harness import ROOT, SystemTest


def workers_in(ledger):
    results = [json.loads(line).get("result") for line in ledger.splitlines()]
    return [run["worker"] for result in results if result for run in [result["run"], *result["checks"]]]


class TagTest(SystemTest):
    def tag(self, prefix=()):
        return json.loads(self.start("selftest", "--kernel", "bitmask", "--json", prefix=prefix).finish()[1])["machine"]

    def test_the_owner_sees_host_and_tag_and_a_ledger_only_the_tag(self):
        tag, host = self.tag(), socket.gethostname()
        server = self.serve()
        worker = self.start("work", "--threads", 1)
        self.run_ok("wait", self.submit(10, verify=100))
        self.assertEqual([(each["host"], each["machine"]) for each in self.status()["workers"]], [(host, tag)])
        self.assertIn(f"{tag} ({host})", self.run_ok("status"))
        self.assertIn(f"on {host}, machine {tag}", server.log())
        self.assertEqual({(each["name"], each["machine"], each["host"], each["hardware"])
                          for each in workers_in(self.run_ok("export", 1))}, {(f"{tag}-{worker.popen.pid}", tag, "", "")})
        worker.stop()
        self.work("node-7")
        self.run_ok("wait", self.submit(10))
        self.assertEqual({each["name"] for each in workers_in(self.run_ok("export", 2))}, {"node-7"})
        self.assertEqual(len(json.loads(self.run_ok("quarantine", tag, "--json"))["workers"]), 2)

    def test_a_shard_has_the_tag_and_logs_its_host(self):
        ledger = self.folder / "0.ledger"
        process = self.start("count", 10, "--shard", "0/2", "--ledger", ledger)
        process.finish()
        tag = self.tag()
        self.assertEqual({(each["name"], each["machine"]) for each in workers_in(ledger.read_text())}, {("local", tag)})
        self.assertIn(f"{socket.gethostname()}, has the tag {tag}", process.log())

    def test_a_tag_depends_on_the_host_and_on_a_secret(self):
        if subprocess.run(["unshare", "--uts", "--mount", "true"], capture_output=True).returncode:
            self.skipTest("namespaces need root")

        def tag_after(command):
            return self.tag(["unshare", "--uts", "--mount", "sh", "-c", command + '; exec "$@"', "-"])

        no_id = "mount --bind /dev/null /etc/machine-id"
        self.assertEqual(len({self.tag(), tag_after("hostname elsewhere"), tag_after(no_id)}), 3)
        self.assertEqual(tag_after(no_id), tag_after(no_id))

    def test_the_workers_of_a_released_database_lose_their_hosts(self):
        for name, hardware, is_kept in [("login.example.org-4711", "login.example.org cpu", False),
                                        ("login.example.org-4711", "gpu 00ff", False), ("login.example.org-4711", "", False),
                                        ("node-7", "node-7 cpu", True), ("alice", "", True)]:
            shutil.copy(ROOT / "tests/fixtures/schema-4.db", self.db)
            self.query(f"UPDATE workers SET name = '{name}', hardware = '{hardware}'")
            server = self.serve()
            ledger = self.run_ok("export", 1)
            server.stop()
            self.assertNotIn("login", ledger)
            self.assertRegex(workers_in(ledger)[0]["name"], f"^{name}$" if is_kept else "^[0-9a-f]{8}-4711$")
