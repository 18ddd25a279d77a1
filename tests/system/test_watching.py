import fcntl
import os
import pty
import re
import struct
import subprocess
import termios
import urllib.error
import urllib.request

from harness import PROGRAM, SystemTest, wait_for

HOSTILE_NAME = '<script>alert("x")</script>\\'


class WatchingTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--http", "127.0.0.1:0")
        self.url, self.login = re.search(r"(http://\S+)/(\S+)", self.server.log()).groups()
        self.work(HOSTILE_NAME)
        self.await_progress(self.submit(22))

    def fetch(self, path, data=None):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return opener.open(self.url + path + self.login, data).read().decode()

    def test_the_page_shows_names_as_text_and_needs_nothing_else(self):
        page = self.fetch("/")
        self.assertIn("&lt;script&gt;", page)
        self.assertIn("N=22", page)
        self.assertNotRegex(page, r"<script|src=|https?://(?!www\.w3\.org)")
        with self.assertRaisesRegex(urllib.error.HTTPError, "405"):
            self.fetch("/", b"")

    def test_metrics_escape_names(self):
        metrics = self.fetch("/metrics")
        self.assertIn(r'name="<script>alert(\"x\")</script>\\"', metrics)
        self.assertIn("nqueens_workers_attached 1", metrics)

    def test_the_log_is_one_event_a_line_and_quiet(self):
        self.await_progress(1, self.status(1)["progress"])
        self.assertRegex(self.server.log(), r"\A(\S+Z info [^\n]+\n){4}\Z")

    def test_watch_fits_a_narrow_window_and_is_plain_in_a_file(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 48, 0, 0))
        command = [PROGRAM, "status", "--watch", "--server", self.address]
        with subprocess.Popen(command, stdout=theirs, env=self.env) as process:
            os.close(theirs)
            drawn = bytearray()
            wait_for(lambda: drawn.extend(os.read(ours, 9999)) or b"\033[J" in drawn, "a frame")
            process.kill()
        lines = re.sub(r"\033\[.", "", drawn.decode()).splitlines()
        self.assertIn("PROGRESS", lines[1])
        self.assertLess(max(map(len, lines)), 48)

        logged = self.start("status", "--watch").popen.stdout
        self.assertRegex(logged.readline() + logged.readline(), r"\A[\dTZ:-]+\nID ")

    def test_two_campaigns_of_one_board_are_told_apart(self):
        self.submit(26, "--cut", "transposed", "--priority", -2)
        self.submit(26, "--priority", -1)
        working, higher, lower = self.run_ok("status").splitlines()[1:4]
        self.assertRegex(working, r"^1 ")
        self.assertRegex(higher, r"^3 .* frames +-1 ")
        self.assertRegex(lower, r"^2 .* transposed +-2 ")
        self.assertEqual(self.status(2)["waits_for"], 1)
        self.assertIn("Campaign 3 waits behind campaign 1", self.run_ok("status"))
