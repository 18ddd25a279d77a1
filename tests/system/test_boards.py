import json
import xml.etree.ElementTree

from harness import KNOWN, SystemTest


class BoardTest(SystemTest):
    def test_counts_constrained_boards(self):
        # Nauck's puzzle of 1850.
        self.assertEqual(self.run_ok("count", 8, "--queen", "b4", "--queen", "d5"), "2")
        self.assertEqual(self.run_ok("count", 8, "--block", "0,0", "--emulate-gpus", 1), "88")
        grid = self.write("board", ".Q..\n....\n....\n....\n")
        self.assertEqual(self.run_ok("count", "--board", grid), "1")
        self.assert_refused(2, "leave N out", "count", 5, "--board", grid)
        self.assert_refused(2, "too large", "count", "--board", "/dev/zero")

    def test_a_board_or_a_ledger_may_be_utf_16(self):
        ledger = self.folder / "ledger"
        self.run_ok("count", 8, "--ledger", ledger, "--name", "Zoë ♛ 𝒬")
        for encoding in ["utf-8-sig", "utf-16-le", "utf-16-be"]:
            def saved(text):
                return self.write("saved", (text if encoding == "utf-8-sig" else "\ufeff" + text).encode(encoding))

            self.assertEqual(self.run_ok("count", "--board", saved("·♛··\r\n" + "····\r\n" * 3)), "1")
            self.assertEqual(self.run_ok("audit", saved(ledger.read_text())), KNOWN[8])
        shard = "count", 12, "--shard", "0/1", "--ledger", self.folder / "shard"
        self.run_ok(*shard)
        self.write("shard", "".join(shard[-1].read_text().splitlines(keepends=True)[:2]).encode("utf-16"))
        self.assertEqual((self.run_ok(*shard), self.run_ok("merge", shard[-1])), (KNOWN[12], KNOWN[12]))

    def test_attacking_queens_give_zero_and_are_named(self):
        process = self.start("count", 64, "--queen", "0,0", "--queen", "63,63")
        self.assertEqual(process.finish(), (0, "0\n"))
        self.assertIn("0,0 and 63,63 attack each other", process.log())

    def test_a_nearly_open_board_goes_by_colors_unless_it_was_begun_by_search(self):
        def count(*flags):
            found = json.loads(self.run_ok("count", 16, "--block", "0,0", "--gpus", "none", "--json", *flags))
            return found["id"], found["method"], found["count"]

        expected = str(int(KNOWN[16]) - 436228)
        self.assertEqual(count(), (1, "color", expected))
        self.assertEqual(count("--db", self.db, "--method", "search"), (1, "search", expected))
        self.assertEqual(count("--db", self.db), (1, "search", expected))
        unique = [self.run_ok("count", 9, "--block", "4,4", "--unique", "--kernel", each) for each in ["join", "bitmask"]]
        self.assertEqual(*unique)

    def test_by_column_matches_patel_and_parmar(self):
        half = "436228 569531 736363 892999 1050762 1160280 1249262 1290831".split()
        self.assertEqual(self.run_ok("count", 16, "--by-column").split(), half + half[::-1])

    def test_every_kind_of_count_is_a_verified_campaign(self):
        self.serve()
        self.work("first")
        self.work("second")
        for count, *what in [
            ("319334400", 11, "--3d"), ("4", 7, "--3d", "--unordered"), ("1787", 12, "--unique"),
            ("500", 12, "--queen", "0,0"), ("0\n1\n1\n0", 4, "--by-column"),
            ("13700", 12, "--block", "0,0", "--method", "color"),
        ]:
            campaign = self.submit(*what, verify=100)
            self.assertEqual(self.run_ok("wait", campaign), count)
            self.assertGreater(self.status(campaign)["checks"]["confirmed"], 0)
            self.run_ok("audit", self.write("ledger", self.run_ok("export", campaign)))

    def test_flags_that_clash_are_refused_with_the_reason(self):
        for cause, *arguments in [
            ("0 to 13 in 3D", "count", 14, "--3d"),
            ("only in total", "count", 5, "--3d", "--queen", "0,0"),
            ("needs --3d", "count", 5, "--unordered"),
            ("different columns", "count", 8, "--unique", "--by-column"),
            ("need the search method", "count", 33, "--method", "color", "--block", "1,1"),
            ("needs search", "count", 8, "--kernel", "stems", "--block", "1,1"),
            ("needs a CPU", "count", 8, "--method", "color", "--block", "1,1", "--threads", 0, "--emulate-gpus", 1),
            ("needs a CPU", "count", 40, "--block", "1,1", "--threads", 0, "--emulate-gpus", 1),
            ("only flat boards", "solutions", 5, "--3d", "--format", "fen"),
        ]:
            self.assert_refused(2, cause, *arguments)


class SeveralBoardsTest(SystemTest):
    def test_a_range_is_a_table(self):
        self.assertEqual(self.run_ok("count", "4..8"), "4 2\n5 10\n6 4\n7 40\n8 92")
        self.assertEqual(self.run_ok("count", "11..12", "--db", self.db), "11 2680\n12 14200")
        self.assertEqual(self.run_ok("count", "12..13", "--fixed-by", "half-turn"), "12 80\n13 136")
        self.assertEqual(self.run_ok("count", 12, "--fixed-by", "quarter-turn"), "8")
        self.assert_refused(2, "one board", "estimate", "4..8")

    def test_a_file_gives_an_array_and_a_campaign_for_each_board(self):
        boards = self.write("boards", "4\n.Q..\n....\n....\n....\n5\n" + ".....\n" * 5)
        self.assertEqual([each["count"] for each in json.loads(self.run_ok("count", "--board", boards, "--json"))], ["1", "10"])
        self.serve()
        self.assertEqual(self.submit("--board", boards), "1\n2")

    def test_all_that_solutions_prints_reads_back(self):
        for n in [1, 4, 9, 11, 70]:
            listed = self.run_ok("solutions", n, "--limit", 30)
            for form in ["columns", "board", "fen"]:
                drawn = self.write("drawn", self.run_ok("solutions", n, "--limit", 30, "--format", form))
                self.assertEqual(self.run_ok("solutions", "--board", drawn), listed, (n, form))
                self.assertEqual(self.run_ok("count", "--board", drawn).split(), ["1"] * len(listed.splitlines()))

    def test_solutions_too_wide_to_draw_read_back(self):
        listed = self.run_ok("solutions", 100_000, "--limit", 2)
        for form in ["columns", "fen"]:
            drawn = self.write("drawn", self.run_ok("solutions", 100_000, "--limit", 2, "--format", form))
            self.assertTrue(self.run_ok("solutions", "--board", drawn) == listed, form)
            self.assertEqual(self.run_ok("count", "--board", drawn), "1\n1")
        self.assert_refused(2, "use columns or fen", "solutions", "--board", drawn, "--format", "board")

    def test_a_wide_completion_is_a_verified_campaign(self):
        whole = self.run_ok("solutions", 1000, "--limit", 1)
        queens = [[row, int(column)] for row, column in enumerate(whole.split()) if row % 50]
        board = self.write("wide", f"letting n = 1000\nletting init = {queens}")
        listed = self.run_ok("solutions", "--board", board).splitlines()
        self.assertIn(whole, listed)
        self.serve()
        self.work("worker")
        campaign = self.submit("--board", board, verify=100)
        self.assertEqual(self.run_ok("wait", campaign), str(len(listed)))
        self.run_ok("audit", self.write("ledger", self.run_ok("export", campaign)))
        self.assert_refused(2, "without a queen", "count", 100, "--queen", "0,0")


class SolutionsTest(SystemTest):
    def test_formats(self):
        self.assertEqual(self.run_ok("solutions", 4), "1 3 0 2\n2 0 3 1")
        self.assertEqual(self.run_ok("solutions", 4, "--unique", "--format", "fen"), "1Q2/3Q/Q3/2Q1 w - - 0 1")
        for form in ["board", "fen"]:
            drawn = self.write("board", self.run_ok("solutions", 12, "--limit", 1, "--format", form))
            self.assertEqual(
                self.run_ok("solutions", "--board", drawn), self.run_ok("solutions", 12, "--limit", 1))
        picture = xml.etree.ElementTree.fromstring(self.run_ok("solutions", 6, "--format", "svg"))
        self.assertTrue(picture.tag.endswith("svg"))
        self.assertEqual(len(self.run_ok("solutions", 5, "--3d", "--unordered").split("\n\n")), 2)

    def test_the_largest_board_answers_and_a_closed_pipe_ends_it_quietly(self):
        process = self.start("solutions", 32)
        columns = [int(word) for word in process.popen.stdout.readline().split()]
        for slope in [-1, 0, 1]:
            self.assertEqual(len({column + slope * row for row, column in enumerate(columns)}), 32)
        process.popen.stdout.close()
        self.assertEqual((process.popen.wait(), process.log()), (0, ""))


class DeviceTest(SystemTest):
    def test_every_kernel_counts(self):
        for kernel in ["tally", "bitmask", "doublesweep-light", "doublesweep", "backtrack", "permutation"]:
            self.assertEqual(self.run_ok("count", 10, "--kernel", kernel), KNOWN[10])
        for method in ["color", "search"]:
            emulated = ("--method", method, "--threads", 0, "--emulate-gpus", 2, "--verify", 100)
            self.assertEqual(self.run_ok("count", 11, *emulated), KNOWN[11])

    def test_a_missing_gpu_is_explained(self):
        self.env["CUDA_VISIBLE_DEVICES"] = ""
        self.assert_refused(2, "cannot use a GPU", "count", 8, "--gpus", 0)

    def test_selftest_covers_every_device(self):
        report = json.loads(self.run_ok("selftest", "--emulate-gpus", 1, "--json"))
        self.assertTrue(report["ok"])
        self.assertEqual(len({test["device"] for test in report["tests"]}), 2)

    def test_bench_and_estimate_print_their_figures(self):
        bench = json.loads(self.run_ok("bench", 12, "--kernel", "bitmask", "--threads", 2, "--json"))
        self.assertEqual([row["threads"] for row in bench["scaling"]], [1, 2])
        self.assertIsNotNone(bench["scaling"][1]["karp_flatt"])
        estimate = json.loads(self.run_ok("estimate", 17, "--json"))
        self.assertTrue(0 < estimate["low_seconds"] < estimate["seconds"] < estimate["high_seconds"])
