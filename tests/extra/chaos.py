"""Kills, freezes and stops workers and the coordinator at random, while N=20 is counted."""

import collections
import random
import signal
import time

from harness import KNOWN, SystemTest


class ChaosTest(SystemTest):
    def test_hundreds_of_faults_leave_the_count_exact(self):
        dice = random.Random(1)
        faults = collections.Counter()

        def launch(role):
            return self.serve("--lease-seconds", 2) if role == "coordinator" else self.work(role)

        running = {role: launch(role) for role in ["coordinator", "first", "second"]}
        while faults.total() < 200:
            campaign = self.submit(20, verify=10)
            while (state := self.status(campaign)["state"]) != "done":
                if state == "failed":
                    # So many deaths on one batch look like poison, as they should.
                    self.assertIn("every worker", self.status(campaign)["failure"])
                    self.run_ok("resume", campaign)
                time.sleep(dice.uniform(0, 1))
                role = dice.choice(list(running))
                fault = dice.choice([signal.SIGKILL, signal.SIGTERM, signal.SIGSTOP])
                faults[f"{fault.name} to {'the coordinator' if role == 'coordinator' else 'a worker'}"] += 1
                self.assertIsNone(running[role].popen.poll(), running[role].log())
                if fault == signal.SIGSTOP:
                    running[role].send(fault)
                    time.sleep(dice.choice([0.1, 0.1, 2.5]))
                    running[role].send(signal.SIGCONT)
                else:
                    running[role].stop(fault)
                    running[role] = launch(role)
            self.assertEqual(self.run_ok("wait", campaign), KNOWN[20])
            self.assertEqual(self.status(campaign)["checks"]["disagreements"], 0)
            ledger = self.write("ledger", self.run_ok("export", campaign))
            self.assertEqual(self.run_ok("audit", ledger), KNOWN[20])
        print(f"\n{faults.total()} faults in {campaign} campaigns: {dict(faults)}")
