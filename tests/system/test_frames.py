import json
import signal
from fractions import Fraction

from harness import KNOWN, SystemTest, wait_for


class FramesTest(SystemTest):
    def shard(self, n, index, *arguments):
        return self.run_logged("count", n, "--shard", f"{index}/3", "--ledger", self.folder / f"{index}.ledger", *arguments)

    def test_frames_are_for_even_boards_up_to_30(self):
        self.assertEqual(self.run_ok("count", 12, "--cut", "frames", "--unique"), "1787")
        self.assert_refused(2, "even N up to 30, not 13", "count", 13, "--cut", "frames")
        self.assert_refused(2, "even N up to 30, not 32", "count", 32, "--cut", "frames-second")

    def test_a_cpu_and_an_emulated_gpu_check_each_other(self):
        self.serve()
        campaign = self.submit(12, "--cut", "frames", verify=100)
        self.start("work", "--threads", 0, "--emulate-gpus", 1)
        self.await_progress(campaign)
        self.work("cpu")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[12])
        ledger = self.run_ok("export", campaign)
        self.assertIn("emulated gpu", ledger)
        self.assertEqual(self.run_ok("audit", self.write("ledger", ledger + "\n")), KNOWN[12])

    def test_resumes_in_its_own_cut_after_a_kill(self):
        process = self.start("count", 18, "--cut", "frames-second", "--kernel", "tally", "--threads", 1, "--db", self.db)
        wait_for(lambda: self.db.exists() and b"tally" in self.db.read_bytes(), "a first result")
        self.assertEqual(process.stop(signal.SIGKILL), -signal.SIGKILL)
        result = json.loads(self.run_ok("count", 18, "--db", self.db, "--json"))
        self.assertEqual((result["count"], result["cut"]), (KNOWN[18], "frames-second"))

    def test_the_parts_that_shards_print_add_up_exactly(self):
        parts = [self.shard(14, index, "--cut", "frames")[0] for index in range(3)]
        self.assertRegex(" ".join(parts), r"\d\+\d+/12")
        self.assertEqual(sum(map(Fraction, "+".join(parts).split("+"))), int(KNOWN[14]))

    def test_a_new_shard_takes_the_cut_of_those_beside_it(self):
        self.shard(14, 0, "--cut", "clusters")
        self.run_ok("count", 14, "--cut", "transposed", "--shard", "0/3", "--ledger", self.folder / "second.ledger")
        self.run_ok("count", 12, "--cut", "frames", "--shard", "0/3", "--ledger", self.folder / "other.ledger")
        self.write("notes.ledger", "no ledger at all\n")
        self.assertRegex(self.shard(14, 1)[1], "a shard of .*clusters.*, as is .*0.ledger")
        self.shard(14, 2)
        self.assertEqual(self.run_ok("merge", *self.folder.glob("?.ledger")), KNOWN[14])

    def test_a_new_shard_between_two_cuts_asks_for_one(self):
        self.shard(14, 0, "--cut", "clusters")
        self.shard(14, 1, "--cut", "frames")
        self.assert_refused(2, "with --cut", "count", 14, "--shard", "2/3", "--ledger", self.folder / "2.ledger")

    def test_a_first_shard_says_its_cut(self):
        _, log = self.run_logged("count", 22, "--shard", "0/5000", "--ledger", self.folder / "0.ledger")
        self.assertRegex(log, "a shard of .*frames.* give --cut")

    def test_from_goes_on_in_the_cut_of_its_ledgers(self):
        self.shard(14, 0, "--cut", "frames")
        result = json.loads(self.run_ok("count", 14, "--from", self.folder / "0.ledger", "--json"))
        self.assertEqual((result["count"], result["cut"]), (KNOWN[14], "frames"))
        self.assert_refused(2, "--from are of", "count", 14, "--from", self.folder / "0.ledger", "--cut", "clusters")
