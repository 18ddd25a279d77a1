"""Counts with no coordinator keep their progress, and check it."""

import json
import signal
import subprocess
import time

from harness import KNOWN, ROOT, SystemTest, wait_for
from ledgers import text_of
from ledgers import add, main_results

LONG = "count", 24, "--threads", 1, "--gpus", "none", "--progress-json"


class ResumingTest(SystemTest):
    def saved(self):
        return list(self.state.glob("nqueens/counts/*"))

    def await_saving(self, process):
        wait_for(lambda: any('"result"' in file.read_text() for file in self.saved()), "saved progress")
        return process

    def shown(self, process):
        return wait_for(lambda: [json.loads(line) for line in process.log().split("\n")[:-1] if line[0] == "{"], "progress")

    def test_a_long_count_resumes_unasked_and_starts_over_when_asked(self):
        first = self.await_saving(self.start(*LONG))
        twin = self.start(*LONG)
        wait_for(lambda: "without saving progress: the same count is already running" in twin.log(), "the twin")
        self.assertEqual((twin.stop(signal.SIGINT), first.stop(signal.SIGHUP)), (1, 1))
        self.assertIn("the same command to resume", first.log())

        second = self.start(*LONG)
        resumed = self.shown(second)[0]
        self.assertGreaterEqual(resumed["progress"], self.shown(first)[-1]["progress"] * 0.999)
        self.assertGreater(resumed["elapsed_seconds"], 5)
        self.assertRegex(second.log(), r"\AResuming N=24 [^\n]*\n\{")
        second.stop(signal.SIGKILL)

        third = self.start(*LONG, "--fresh")
        self.assertLess(self.shown(third)[0]["elapsed_seconds"], resumed["elapsed_seconds"])
        self.assertNotIn("Resuming", third.log())

    def test_a_range_keeps_its_finished_counts_until_it_ends(self):
        def count(sizes):
            return self.start("count", sizes, "--threads", 1, "--gpus", "none", "--progress-json")

        process = count("19..24")
        self.shown(process)
        process.send(signal.SIGSTOP)
        time.sleep(5)
        process.send(signal.SIGCONT)
        self.assertEqual(process.popen.stdout.readline(), f"19 {KNOWN[19]}\n")
        self.assertEqual(process.stop(signal.SIGINT), 1)
        again = count("19..19")
        self.assertEqual(again.finish(), (0, f"19 {KNOWN[19]}\n"))
        self.assertIn("at 100.0%", again.log())
        self.assertEqual([file for file in self.saved() if file.name.startswith("n19")], [])

    def test_with_no_home_it_says_so_and_counts(self):
        self.env["XDG_STATE_HOME"] = str(self.write("file", ""))
        process = self.start(*LONG)
        wait_for(lambda: "without saving progress: cannot make" in process.log(), "the line")
        before = self.shown(process)[-1]["progress"]
        wait_for(lambda: self.shown(process)[-1]["progress"] > before, "more progress")

    def test_a_named_ledger_resumes_and_ends_whole(self):
        ledger = self.folder / "q19.ledger"
        command = "count", 19, "--threads", 1, "--ledger", ledger
        process = self.start(*command)
        wait_for(lambda: ledger.exists() and ledger.read_text().count("\n") > 1, "a result")
        process.stop(signal.SIGKILL)
        kept = ledger.read_text().splitlines()[1]
        status = json.loads(self.run_ok(*command, "--json"))
        self.assertEqual((status["count"], status["checks"]["percent"]), (KNOWN[19], 2))
        self.assertGreater(status["checks"]["confirmed"], 0)
        whole = ledger.read_text()
        self.assertIn(kept, whole)
        self.assertEqual(self.run_ok("audit", ledger, "--sample", 0), KNOWN[19])
        self.assertEqual(subprocess.check_output([ROOT / "records/verify.py", ledger], text=True).strip(), KNOWN[19])
        self.assertEqual((self.run_ok(*command), ledger.read_text(), self.saved()), (KNOWN[19], whole, []))
        self.assert_refused(2, "a ledger of N=19", "count", 8, "--ledger", ledger, "--fresh")

    def test_verify_checks_new_and_stored_results_and_a_wrong_one_is_never_merged(self):
        ledger = self.folder / "0.ledger"
        command = "count", 12, "--block", "0,0", "--method", "color", "--shard", "0/1", "--ledger", ledger

        def lines():
            return [json.loads(line) for line in ledger.read_text().splitlines()]

        right = self.run_ok(*command, "--verify", 0)
        tampered = lines()
        for flags in [(), ("--fresh",)]:
            self.assertEqual(self.run_ok(*command, "--verify", 100, *flags), right)
            self.assertEqual({each["standing"] for each in main_results(lines())}, {"STANDING_CONFIRMED"})
            self.assertTrue(all(each["checks"][0]["kernel"] != each["run"]["kernel"] for each in main_results(lines())))
        add(main_results(tampered)[0], 8)
        ledger.write_text(text_of(tampered))
        for flags in [("--verify", 100), ()]:
            self.assert_refused(1, "DIFFER", *command, *flags)
        self.assert_refused(1, "unfinished", "merge", ledger)
        self.assertEqual(self.run_ok(*command, "--fresh"), right)
