import socket

from harness import SystemTest


class BadInputTest(SystemTest):
    def test_bad_arguments(self):
        for n in ["-3", "33", "8x", "", "8.0", "99999999999999999999"]:
            self.assert_refused(2, "N ", "count", n)
        for cause, *arguments in [
            ("name a command",),
            ("no command 'cuont'", "cuont", 8),
            ("N is required", "count"),
            ("--fast", "count", 8, "--fast"),
            ("no kernel 'magic'", "count", 8, "--kernel", "magic"),
            ("magic not in {color,search}", "count", 8, "--method", "magic"),
            ("N of 12 or more", "count", 8, "--chunk", 1),
            ("0 to 4095", "count", 20, "--chunk", 4096),
            ("beyond the board", "count", 8, "--row-set", "1ff"),
            ("hexadecimal", "count", 8, "--row-set", "xyz"),
            ("not both", "count", 20, "--chunk", 1, "--row-set", 3),
            ("--threads", "count", 8, "--threads", -1),
            ("16M a thread", "count", 8, "--memory", "1M"),
            *[("--memory", "count", 8, f"--memory={size}") for size in ["512", "G", "-1G", "nanG", "1X"]],
            ("HOST:PORT", "status", "--server", "nowhere"),
            ("control character", "work", "--name", "a\nb"),
            ("control character", "work", "--name", "a\x9bb"),
            ("control character", "count", 8, "--name", "a\x85b"),
            ("--db", "count", 8, "--db", self.db, "--ledger", self.folder / "ledger"),
            ("one board", "count", "4..8", "--ledger", self.folder / "ledger"),
        ]:
            self.assert_refused(2, cause, *arguments)

    def test_a_flag_beats_a_variable(self):
        self.serve()
        self.env.update(NQUEENS_SERVER="nowhere", NQUEENS_TOKEN_FILE="missing")
        self.run_ok("status", "--server", self.address, "--token-file", self.token_file())

    def test_unknown_campaign(self):
        self.serve()
        for command in ["wait", "status", "pause", "resume", "cancel"]:
            self.assert_refused(2, "no campaign 7", command, 7)

    def test_no_server(self):
        self.serve().stop()
        for command in [("submit", 8), ("wait", 1), ("status",), ("status", "--watch"), ("health",)]:
            self.assert_refused(1, f"no coordinator answers at {self.address}", *command)
        self.assertEqual(self.work("lonely", "--exit-when-idle", 0.3).finish()[0], 1)

    def test_port_in_use(self):
        with socket.create_server(("127.0.0.1", 0), reuse_port=True) as other:
            taken = f"127.0.0.1:{other.getsockname()[1]}"
            self.assert_refused(1, "already in use", "serve", "--db", self.db, "--listen", taken)
        self.assertFalse(self.db.exists())

    def test_database_in_use(self):
        self.serve().stop()
        self.serve()
        self.assert_refused(1, "another process", "serve", "--db", self.db, "--listen", "127.0.0.1:0")
        self.assert_refused(1, "another process", "count", 8, "--db", self.db)
        self.assertEqual(self.run_ok("health"), "serving")

    def test_unusable_database(self):
        self.assert_refused(2, "No such file", "count", 8, "--db", self.folder / "missing" / "x.db")
        self.assert_refused(2, "not a regular file", "count", 8, "--db", self.folder)
        self.db.write_text("my thesis")
        self.assert_refused(2, "not an nqueens database", "count", 8, "--db", self.db)
        self.assertEqual(self.db.read_text(), "my thesis")
