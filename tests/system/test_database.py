"""A database is one file, and no answer comes out of it that its results do not bear out."""

import contextlib
import itertools
import json
import shutil
import signal
import sqlite3

from harness import KNOWN, ROOT, SystemTest, wait_for


class DatabaseTest(SystemTest):
    def beside(self, suffix):
        return self.db.with_name(self.db.name + suffix)

    def count(self, *what):
        return "count", *what, "--threads", 1, "--gpus", "none", "--db", self.db

    def test_after_a_kill_the_file_alone_has_all_that_was_acknowledged(self):
        server = self.serve()
        self.run_ok("backup", self.folder / "empty.db")
        self.work("worker")
        self.assertEqual(self.run_ok("wait", self.submit(12)), KNOWN[12])
        server.stop(signal.SIGKILL)
        crashed, self.db = self.db, shutil.move(self.db, self.folder / "moved.db")
        server = self.serve()
        self.assertEqual(self.run_ok("wait", 1), KNOWN[12])
        server.stop()
        self.assertEqual([path.name for path in self.folder.glob("moved*")], ["moved.db"])
        self.db = shutil.copy(self.folder / "empty.db", crashed)
        self.serve()
        self.assertEqual(self.status()["campaigns"], [])

    def test_a_journal_is_applied_to_its_own_file_only_wherever_a_crash_strikes(self):
        self.run_ok(*self.count(8))
        backup, journal = self.db.read_bytes(), self.beside("-journal")
        self.run_ok(*self.count(9))
        before, refused = self.db.read_bytes(), 0
        for call in itertools.count(1):
            self.db.write_bytes(before)
            process = self.start(*self.count(1), prefix=self.with_faults(FAULTY_PATH=self.db, FAULTY_CALL=call, FAULT="crash"))
            if process.finish()[0] == 0:
                break
            # A crash before it has named itself would be waited out.
            for owner in self.folder.glob("*-owner*"):
                owner.unlink()
            crashed, left = self.db.read_bytes(), journal.read_bytes() if journal.exists() else b""
            if not any(left[:1]):
                continue
            for stranger in [backup, b""]:
                self.db.write_bytes(stranger)
                self.assert_refused(2, f"{journal} was left by a crash", *self.count(9))
                self.assertEqual((self.db.read_bytes(), journal.read_bytes()), (stranger, left))
            journal.unlink()
            self.db.write_bytes(crashed)
            alone = self.start(*self.count(1))
            if alone.finish() != (0, "1\n"):
                self.assertIn("-journal", alone.log())
                self.assertEqual(self.db.read_bytes(), crashed)
                refused += 1
            self.db.write_bytes(crashed)
            journal.write_bytes(left)
            self.assertEqual(self.run_ok(*self.count(1)), "1")
            self.assertEqual(self.query("SELECT state FROM campaigns"), [("done",)] * 3)
            if refused > 3:
                break
        self.assertGreater(refused, 0)

    def released_with_log(self, sql):
        """Leaves a database of schema 4 as that release did after a crash. Returns its log."""
        shutil.copy(ROOT / "tests/fixtures/schema-4.db", self.db)
        with contextlib.closing(sqlite3.connect(self.db)) as connection:
            connection.executescript(sql)
            main, log = self.db.read_bytes(), self.beside("-wal").read_bytes()
        self.db.write_bytes(main)
        self.beside("-wal").write_bytes(log)
        return log

    def test_a_released_database_opens_whole_with_its_log_and_becomes_private(self):
        self.released_with_log("UPDATE campaigns SET priority = 7")
        self.db.chmod(0o644)
        self.serve()
        self.assertEqual([each["priority"] for each in self.status()["campaigns"]], [7] * 3)
        self.assertEqual((self.beside("-wal").exists(), self.db.stat().st_mode & 0o777), (False, 0o600))

    def test_a_released_log_is_neither_mixed_with_another_file_nor_deleted(self):
        self.run_ok(*self.count(8))
        other = self.db.read_bytes()
        log = self.released_with_log("DELETE FROM checks; DELETE FROM results WHERE count != '0'")
        released = self.db.read_bytes()
        self.assert_refused(1, "count.db-wal", *self.count(8))
        self.assertEqual(self.db.read_bytes(), released)
        self.beside("-wal").write_bytes(log)
        self.db.write_bytes(other)
        self.assert_refused(2, "count.db-wal", *self.count(8))
        self.db.unlink()
        self.assert_refused(2, "count.db-wal", *self.count(8))
        self.assertEqual((self.db.exists(), self.beside("-wal").read_bytes()), (False, log))

    def test_a_stored_answer_is_added_up_again(self):
        command = self.count(12, "--block", "0,0")
        right = self.run_ok(*command)
        sound = self.db.read_bytes()
        for damage in ["UPDATE campaigns SET sums = sums + 64", "UPDATE results SET count = count + 64",
                       "UPDATE results SET standing = 'taken_back'", "UPDATE results SET spans = x'0a0512030102ff'",
                       "INSERT INTO results SELECT id + 99, campaign, part, 1, id, spans, '0', worker, kernel, 1,"
                       " 'unchecked', x'', 0, 0, 0, x'' FROM results"]:
            self.db.write_bytes(sound)
            self.query(damage)
            self.assert_refused(1, "the database is damaged", *command)
            self.assertEqual(self.run_ok(*command, "--fresh"), right)

    def test_a_damaged_running_sum_ends_no_campaign(self):
        server = self.serve()
        campaign = self.submit(12, "--block", "0,0")
        server.stop()
        self.query("UPDATE campaigns SET sums = '64'")
        self.serve()
        self.work("worker")
        self.assert_refused(1, "its stored sum is", "wait", campaign)

    def test_results_with_subtotals_overrule_a_damaged_sum(self):
        command = self.count(14, "--cut", "clusters")
        self.run_ok(*command)
        self.query("UPDATE campaigns SET sums = '1' || sums")
        self.assertEqual(self.run_ok(*command), KNOWN[14])

    def test_wait_follows_no_other_campaign_that_gets_its_id(self):
        for n in [9, 12]:
            server = self.serve()
            waiter = self.start("wait", self.submit(12), "--progress-json")
            wait_for(waiter.log, "it to follow")
            waiter.send(signal.SIGSTOP)
            server.stop()
            self.db.unlink()
            server = self.serve()
            self.submit(n)
            waiter.send(signal.SIGCONT)
            self.assertEqual(waiter.finish(), (1, ""))
            self.assertIn("campaign 1 is gone", waiter.log())
            server.stop()
            self.db.unlink()

    def test_verify_reaches_the_results_of_earlier_runs(self):
        self.run_ok(*self.count(14, "--verify", 0))
        self.assertEqual(json.loads(self.run_ok(*self.count(14, "--verify", 100, "--json")))["count"], KNOWN[14])
        self.assertEqual(self.query("SELECT DISTINCT standing FROM results"), [("confirmed",)])
