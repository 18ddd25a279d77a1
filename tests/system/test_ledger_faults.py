"""A ledger outlasts failing calls, power cuts, signals and other processes."""

import gzip
import itertools
import json
import signal
import time

from harness import KNOWN, SystemTest, wait_for


class LedgerFaultTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.shards = self.folder / "new" / "shards"
        self.ledger, self.other = self.shards / "0.ledger", self.shards / "1.ledger"

    def command(self, index=0, what=(12,)):
        return ("count", *what, "--shard", f"{index}/2", "--ledger", self.shards / f"{index}.ledger",
                "--threads", 1, "--gpus", "none")

    def count_both(self):
        self.run_ok(*self.command(1))
        return self.run_ok(*self.command()), self.ledger.read_bytes().splitlines(keepends=True)

    def each_fault(self, path, *command):
        """Runs the command with each call on the path failing in turn."""
        for call in itertools.count(1):
            process = self.start(*command, prefix=self.with_faults(FAULTY_PATH=path, FAULTY_CALL=call))
            code, output = process.finish()
            if "injected" not in process.log():
                self.assertEqual(code, 0)
                self.assertGreater(call, 8)
                return
            self.assertIn(code, (0, 1, 2), process.log())
            yield code, output.strip(), process.log()

    def start_long(self, *flags, prefix=()):
        lines = self.ledger.read_text().count("\n") if self.ledger.exists() else 1
        process = self.start(*self.command(what=(21, "--method", "search")), *flags, prefix=prefix)
        wait_for(lambda: self.ledger.exists() and self.ledger.read_text().count("\n") > lines, "a result")
        return process

    def test_no_failed_call_costs_a_resuming_shard_a_result(self):
        part, lines = self.count_both()
        kept = b"".join(lines[:2])
        self.ledger.write_bytes(kept + lines[2][:30])
        for code, output, log in self.each_fault(self.shards, *self.command()):
            self.assertTrue(self.ledger.read_bytes().startswith(kept), log)
            self.assertEqual(output, "" if code else part, log)
            self.assertEqual(self.run_ok(*self.command()), part)
            self.ledger.write_bytes(kept + lines[2][:30])

    def test_a_merged_ledger_is_whole_or_absent(self):
        self.count_both()
        merged = self.shards / "all"
        for code, output, log in self.each_fault(self.shards, "merge", self.ledger, self.other, "--ledger", merged):
            self.assertEqual(output, "" if code else KNOWN[12], log)
            if code == 0 or merged.exists():
                self.assertEqual(self.run_ok("audit", merged, "--sample", 0, "--gpus", "none"), KNOWN[12])
                merged.unlink()
            self.assertNotIn("missing", log)
            self.assertEqual(set(self.shards.iterdir()), {self.ledger, self.other})

    def test_a_shard_resumes_from_any_line_ends_and_from_zeros(self):
        part, (header, first, second, *_) = self.count_both()
        sound = header + first
        for kept, spoiled in [
            (sound.replace(b"\n", b"\r"), b""), (sound.replace(b"\n", b"\r\n"), second[:9]), (b"", header[:-1]),
            (b"", bytes(700)), (b"", header[:40] + bytes(300)), (sound, bytes(100) + second[100:]),
            (sound, second[:40] + bytes(50) + second[90:]), (sound, bytes(4096)),
        ]:
            self.ledger.write_bytes(kept + spoiled)
            self.assert_refused(1, "--array=0\n", "merge", self.ledger, self.other)
            self.assertEqual(self.run_ok(*self.command()), part)
            self.assertTrue(self.ledger.read_bytes().startswith(kept))
            self.assertEqual(self.run_ok("merge", self.ledger, self.other), KNOWN[12])

    def test_what_is_not_proven_spoiled_is_left_alone(self):
        _, lines = self.count_both()
        for text, cause in [
            (lines[0] + bytes(9) + b"".join(lines[1:]), "delete it"), (bytes(9) + b"".join(lines), "delete it"),
            (b"".join(lines).replace(b"\n", b" "), "line 1"), (b'{"ledger":"my accounts"}', "line 1"),
            (gzip.compress(b"".join(lines[:2])), "unpack it"), (gzip.compress(b"".join(lines))[:-20], "cut short"),
        ]:
            self.ledger.write_bytes(text)
            self.assert_refused(2, cause, *self.command())
            self.assertEqual(self.ledger.read_bytes(), text)

    def test_merge_and_audit_read_gzip_and_pipes(self):
        self.count_both()
        packed, merged = self.write("0.gz", gzip.compress(self.ledger.read_bytes())), self.folder / "all"
        piped = ["bash", "-c", f'exec "$@" <(cat {packed}) <(cat {self.other})', "-"]
        self.assertEqual(self.start("merge", "--ledger", merged, prefix=piped).finish(), (0, KNOWN[12] + "\n"))
        self.assertEqual(self.run_ok("audit", self.write("all.gz", gzip.compress(merged.read_bytes()))), KNOWN[12])

    def test_a_ledger_that_is_removed_or_replaced_is_rescued(self):
        rescued = self.shards / "0.ledger.rescued"
        for spoil in [self.ledger.unlink, lambda: self.write("notes", "notes").rename(self.ledger)]:
            process = self.start_long()
            kept = self.ledger.read_bytes()
            spoil()
            self.assertEqual(process.stop(), 1)
            self.assertIn("removed or replaced", process.log())
            self.assertTrue(rescued.read_bytes().startswith(kept))
            rescued.rename(self.ledger)

    def test_every_warning_of_a_scheduler_saves_the_shard(self):
        for number in [signal.SIGTERM, signal.SIGHUP, signal.SIGUSR1, signal.SIGUSR2, signal.SIGXCPU]:
            process = self.start_long()
            process.send(number)
            time.sleep(0.001)
            self.assertEqual(process.stop(number), 1)
            self.assertIn("same command to resume", process.log())
        process = self.start_long(prefix=["nohup"])
        process.send(signal.SIGHUP)
        lines = self.ledger.read_text().count("\n")
        wait_for(lambda: self.ledger.read_text().count("\n") > lines + 2, "more results")
        self.assertIsNone(process.popen.poll())

    def test_the_grace_of_a_stop_finishes_the_step_in_hand(self):
        process = self.start(*self.command(what=(30,)), "--grace", 200)
        wait_for(lambda: self.ledger.exists() and self.ledger.read_text(), "the header")
        time.sleep(0.5)
        self.assertEqual(process.stop(), 1)
        self.assertIn('"result"', self.ledger.read_text())

    def test_a_shard_shows_its_count_rate_and_time_left(self):
        process = self.start_long("--progress-json")
        shown = wait_for(lambda: [status for status in map(json.loads, process.log().split("\n")[:-1])
                                  if status["eta_seconds"]], "progress")[0]
        self.assertTrue(shown["count"].isdigit())
        self.assertAlmostEqual(shown["rate"] * shown["eta_seconds"], 1 - shown["progress"], places=3)

    def test_merge_advises_arrays_that_slurm_takes(self):
        self.run_ok("count", 12, "--shard", "1003/2100", "--ledger", self.ledger)
        self.assert_refused(1, ": --array=0-999; NQUEENS_SHARD_OFFSET=1000 with --array=0-2,4-999; "
                               "NQUEENS_SHARD_OFFSET=2000 with --array=0-99\n", "merge", self.ledger)
