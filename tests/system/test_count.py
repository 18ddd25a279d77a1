import gzip
import json
import os
import pty
import signal
import subprocess
import time

from harness import KNOWN, PROGRAM, ROOT, SystemTest, wait_for


class CountTest(SystemTest):
    def test_prints_the_bare_count_and_nothing_else(self):
        for n, count in [(0, "1"), (1, "1"), (2, "0"), (8, KNOWN[8]), (18, KNOWN[18])]:
            process = self.start("count", n)
            self.assertEqual(process.finish(), (0, count + "\n"))
            self.assertEqual(process.log(), "")

    def test_counts_twenty(self):
        self.assertEqual(self.run_ok("count", 20), KNOWN[20])

    def test_json_has_the_count_as_a_string(self):
        result = json.loads(self.run_ok("count", 12, "--kernel", "tally", "--threads", 3, "--json"))
        self.assertEqual((result["count"], result["state"], result["progress"]), (KNOWN[12], "done", 1))

    def test_counts_slices(self):
        self.assertEqual(self.run_ok("count", 22, "--chunk", 870), "2175767144")
        self.assertEqual(self.run_ok("count", 24, "--row-set", "81ec7"), "45621760")
        self.assertEqual(self.run_ok("count", 8, "--row-set", "1"), "0")

    def test_resumes_after_an_interrupt_and_after_a_kill(self):
        command = ("count", 19, "--threads", 1, "--db", self.db)
        for number, code in [(signal.SIGINT, 1), (signal.SIGKILL, -signal.SIGKILL)]:
            process = self.start(*command)
            wait_for(self.db.with_name("count.db-journal").exists, "the database to open")
            time.sleep(0.7)
            self.assertEqual(process.stop(number), code)
        kept = self.query("SELECT id, spans, count FROM results")
        self.assertTrue(kept)
        self.assertEqual(self.run_ok(*command), KNOWN[19])
        self.assertEqual(self.query("SELECT id, spans, count FROM results")[:len(kept)], kept)
        self.assertEqual(self.run_ok(*command), KNOWN[19])
        self.assertEqual(self.query("SELECT state FROM campaigns"), [("done",)])

    def test_draws_a_bar_on_a_terminal(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        with subprocess.Popen([PROGRAM, "count", "23"], stdout=subprocess.PIPE, stderr=theirs, env=self.env) as process:
            os.close(theirs)
            drawn = b""
            while b"%" not in drawn:
                drawn += os.read(ours, 1000)
            process.kill()
        self.assertRegex(drawn, rb"\r\[#*\.+\] \d+\.\d{1,7}%")

    def test_the_man_page_has_every_command_and_flag_of_the_help(self):
        subprocess.run([ROOT / "cmake/make-manual", self.program, self.folder / "page.gz"], check=True)
        page = gzip.decompress((self.folder / "page.gz").read_bytes()).decode()
        for part in [".SS merge", "nqueens count [OPTIONS] [N]", "\\-\\-grace SECONDS", "After SIGTERM"]:
            self.assertIn(part, page)

    def test_completion_offers_commands_flags_and_choices(self):
        for words, expected in [(["mer"], "merge"), (["count", "--gra"], "--grace"),
                                (["count", "--cut", "t"], "transposed")]:
            script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _nqueens "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"'
            found = subprocess.check_output(["bash", "-c", script, ROOT / "deploy/completion.bash", self.program, *words], text=True)
            self.assertEqual(found.strip(), expected)

    def test_sizes_take_any_spelling_of_their_unit(self):
        for size in ["16M", "16384k", "1.5GiB", "1gb"]:
            self.assertEqual(self.run_ok("count", 8, "--threads", 1, "--memory", size), "92")
