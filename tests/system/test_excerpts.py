"""Published parts of large counts, by the kernel that records use. The sums are ColorSplit's."""

import collections

from harness import SystemTest


class ExcerptsTest(SystemTest):
    def test_published_chunks_on_a_cpu(self):
        for n, chunk, count in [(25, 4071, 2488), (25, 4073, 359144), (26, 2043, 533672), (27, 4087, 296)]:
            self.assertEqual(self.run_ok("count", n, "--chunk", chunk, "--kernel", "stems"), str(count))

    def test_an_emulated_gpu_counts_excerpts_as_a_cpu_does(self):
        for excerpt in [("--chunk", 820), ("--row-set", "cf3"), ("--white-rows", "cf3")]:
            expected = self.run_ok("count", 14, *excerpt)
            self.assertNotEqual(expected, "0")
            self.assertEqual(
                self.run_ok("count", 14, *excerpt, "--kernel", "stems", "--threads", 0, "--emulate-gpus", 1), expected)

    def test_a_published_chunk_on_a_fleet(self):
        self.serve()
        for name in ["first", "second"]:
            self.work(name, "--kernel", "stems")
        campaign = self.submit(25, "--chunk", 4073, verify=100)
        self.assertEqual(self.run_ok("wait", campaign), "359144")
        self.assertIn('"kernel":"stems"', self.run_ok("export", campaign))

    def test_white_rows_count_the_solutions_that_have_them(self):
        for n in [9, 10]:
            listed = collections.Counter(
                sum(1 << row for row, column in enumerate(line.split()) if (row + int(column)) % 2 == 0)
                for line in self.run_ok("solutions", n).splitlines())
            for rows in [*sorted(listed)[::9], 0b10, 0]:
                for kernel in ["join", "stems"]:
                    self.assertEqual(
                        self.run_ok("count", n, "--white-rows", f"{rows:x}", "--kernel", kernel), str(listed[rows]))
        self.assert_refused(2, "beyond the board", "count", 8, "--white-rows", "100")

    def test_a_ledger_of_white_rows_has_a_version_that_older_releases_refuse(self):
        count = self.run_ok("count", 14, "--white-rows", "cf3", "--db", self.db)
        self.serve()
        text = self.run_ok("export", 1)
        self.assertIn('"version":5', text)
        self.assertEqual(self.run_ok("audit", self.write("ledger", text)), count)
