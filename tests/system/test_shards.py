import json
import signal

from harness import KNOWN, SystemTest, wait_for
from ledgers import sealed, text_of


class ShardTest(SystemTest):
    def shard(self, index, shards, *what):
        ledger = self.folder / f"{index}-of-{shards}.ledger"
        return ledger, ("count", *what, "--shard", f"{index}/{shards}", "--ledger", ledger, "--threads", 1)

    def run_all(self, shards, *what):
        ledgers = []
        for index in range(shards):
            ledger, command = self.shard(index, shards, *what)
            ledger.unlink(missing_ok=True)
            self.run_ok(*command)
            ledgers.append(ledger)
        return ledgers

    def test_every_kind_of_count_merges_and_passes_an_audit(self):
        for what in [(0,), (3,), (14,), (14, "--cut", "transposed"), (12, "--unique"), (8, "--by-column"),
                     (12, "--queen", "0,3"), (7, "--3d")]:
            merged = self.folder / "merged"
            merged.unlink(missing_ok=True)
            answer = self.run_ok("merge", *self.run_all(3, *what), "--ledger", merged)
            self.assertEqual(answer, self.run_ok("count", *what))
            self.run_ok("audit", merged)

    def test_a_killed_shard_resumes_even_from_half_a_line(self):
        other, command = self.shard(1, 2, 19)
        self.run_ok(*command)
        ledger, command = self.shard(0, 2, 19)
        for number, code in [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGTERM, 1)]:
            lines = ledger.read_text().count("\n") if ledger.exists() else 1
            process = self.start(*command, "--kernel", "tally", "--cut", "families")
            wait_for(lambda: ledger.exists() and ledger.read_text().count("\n") > lines, "a result")
            self.assert_refused(1, "another process", *command)
            self.assertEqual(process.stop(number), code)
            self.assert_refused(1, "--array=0\n", "merge", ledger, other)
        kept = ledger.read_text()
        ledger.write_text(kept + kept.splitlines()[1][:50])
        part = self.run_ok(*command)
        self.assertTrue(ledger.read_text().startswith(kept))
        self.assertEqual(self.run_ok(*command), part)
        self.assertEqual(self.run_ok("merge", ledger, other), KNOWN[19])

    def test_merge_names_what_is_missing_and_adds_nothing_twice(self):
        ledgers = self.run_all(8, 12)
        self.assertEqual(json.loads(self.run_ok("merge", *ledgers, *ledgers[:3], "--json"))["count"], KNOWN[12])
        self.assert_refused(1, "--array=0,3-5,7", "merge", ledgers[1], ledgers[2], ledgers[6], self.write("empty", ""))
        self.assert_refused(2, "exists", "merge", *ledgers, "--ledger", ledgers[0])

        header, result, *rest = ledgers[0].read_text().splitlines()
        line = json.loads(result)
        line["result"]["run"]["count"] += "0"
        wrong = self.write("wrong", sealed("\n".join([header, json.dumps(line), *rest])))
        self.assert_refused(1, "DISAGREE", "merge", *ledgers, wrong)
        self.assert_refused(1, "DIFFERS", "merge", *ledgers[1:], wrong)

    def test_merge_shows_the_progress_and_the_time_left(self):
        def progress(*files):
            return json.loads(self.run_ok("merge", "--progress", "--json", *files))

        ledgers = self.run_all(4, 16, "--cut", "clusters")
        shares = [progress(ledger)["progress"] for ledger in ledgers]
        self.assertAlmostEqual(sum(shares), 1)

        header, *results, _ = map(json.loads, ledgers[1].read_text().splitlines())
        main = next(line for line in results if line["result"]["run"]["count"] != "0")
        main["result"]["run"]["seconds"] = 3600
        begun = self.write("begun", text_of([header, main]))
        alone = progress(begun)
        self.assertEqual((alone["count"], alone["elapsed_seconds"]), (main["result"]["run"]["count"], 3600))
        self.assertAlmostEqual(alone["eta_seconds"], 3600 / alone["progress"] - 3600, places=3)
        self.assertLess(alone["eta_low_seconds"], alone["eta_seconds"])

        some = progress(ledgers[0], begun, ledgers[0])
        self.assertEqual([some[name] for name in ["state", "shards", "begun_shards", "finished_shards"]],
                         ["running", 4, 2, 1])
        self.assertAlmostEqual(some["progress"], shares[0] + alone["progress"])
        self.assertRegex(self.run_ok("merge", "--progress", ledgers[0], begun), r"\nN=16 +1 +1 +2 +[\d.]+% +1h 00m +\w")
        for files in [(begun, ledgers[1]), (ledgers[1], begun)]:
            self.assertEqual(progress(*files)["progress"], shares[1])

        done = progress(*ledgers)
        self.assertEqual([done[name] for name in ["state", "count", "progress", "eta_seconds"]],
                         ["done", KNOWN[16], 1, None])
        main["result"]["run"]["seconds"] = "Infinity"
        self.assertIsNone(progress(self.write("odd", text_of([header, main])))["eta_seconds"])
        self.assert_refused(1, "none of these shards has begun", "merge", "--progress", self.write("empty", ""))
        self.assert_refused(2, "--ledger", "merge", "--progress", *ledgers, "--ledger", self.folder / "all")

    def test_foreign_files_are_refused_and_left_alone(self):
        ledger, _ = self.run_all(2, 10)
        for what, shards in [((11,), 3), ((10, "--cut", "clusters"), 5)]:
            self.assert_refused(2, "another count", "merge", ledger, self.run_all(shards, *what)[1])
        notes = self.write("notes", "my notes")
        before = ledger.read_text()
        self.assert_refused(2, "no ledger", "count", 10, "--shard", "0/2", "--ledger", notes)
        self.assert_refused(2, "not the ledger of shard 1/2", "count", 10, "--shard", "1/2", "--ledger", ledger)
        self.assert_refused(2, "a ledger of N=10", "count", 11, "--shard", "0/2", "--ledger", ledger)
        self.assertEqual((notes.read_text(), ledger.read_text()), ("my notes", before))
        self.assert_refused(2, "--ledger", "count", 10, "--shard", "0/2")
        self.assert_refused(2, "I/K", "count", 10, "--shard", "2/2", "--ledger", ledger)
