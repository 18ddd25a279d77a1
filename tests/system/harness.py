"""Runs the real program for the system tests. All traffic stays on loopback."""

import contextlib
import json
import os
import re
import signal
import sqlite3
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("NQUEENS", str(ROOT / "build" / "nqueens"))
PATIENCE = 240

# OEIS A000170.
KNOWN = {
    8: "92", 10: "724", 11: "2680", 12: "14200", 13: "73712", 14: "365596", 15: "2279184",
    16: "14772512", 17: "95815104", 18: "666090624", 19: "4968057848", 20: "39029188884",
}


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.03)
    return value


class Process:
    def __init__(self, command, log_path, env):
        self.log_path = log_path
        with open(log_path, "wb") as log:
            self.popen = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=log, env=env,
                text=True)

    def log(self):
        return self.log_path.read_text()

    def finish(self):
        """Returns the exit code and standard output."""
        output, _ = self.popen.communicate(timeout=PATIENCE)
        return self.popen.returncode, output

    def send(self, number):
        self.popen.send_signal(number)

    def stop(self, number=signal.SIGTERM):
        self.send(number)
        return self.finish()[0]

    def close(self):
        self.popen.kill()
        self.popen.wait()
        self.popen.stdout.close()


class SystemTest(unittest.TestCase):
    program = PROGRAM

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.db = self.folder / "count.db"
        self.address = "127.0.0.1:0"
        self.env = {k: v for k, v in os.environ.items() if not k.startswith("NQUEENS_")}
        self.state = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.env["XDG_STATE_HOME"] = str(self.state)
        self.started = 0

    def start(self, *arguments, prefix=()):
        self.started += 1
        process = Process(
            [*prefix, self.program, *map(str, arguments)], self.folder / f"{self.started}.log",
            {"NQUEENS_SERVER": self.address, **self.env})
        self.addCleanup(process.close)
        return process

    def with_faults(self, source="faulty_calls", **variables):
        """A prefix for `start`; the source, in tests/support/, names the variables."""
        library = Path(PROGRAM).parent / f"tests/lib{source}.so"
        return ["env", f"LD_PRELOAD={library}", "ASAN_OPTIONS=verify_asan_link_order=0",
                *(f"{name}={value}" for name, value in variables.items())]

    def run_logged(self, *arguments):
        """Its output and its log."""
        process = self.start(*arguments)
        code, output = process.finish()
        self.assertEqual(code, 0, process.log())
        return output.strip(), process.log()

    def run_ok(self, *arguments):
        return self.run_logged(*arguments)[0]

    def assert_refused(self, code, cause, *arguments):
        process = self.start(*arguments)
        self.assertEqual(process.finish(), (code, ""), process.log())
        self.assertRegex(process.log(), r"\Anqueens: [^\n]*\n\Z")
        self.assertIn(cause, process.log())

    def serve(self, *arguments, prefix=()):
        """Starts a coordinator; after the first, on the same port."""
        server = self.start(
            "serve", "--db", self.db, "--listen", self.address, *arguments, prefix=prefix)

        def listening():
            self.assertIsNone(server.popen.poll(), server.log())
            return re.search(r"listening on (\S+)", server.log())

        self.address = wait_for(listening, "the coordinator to listen").group(1)
        return server

    def token_file(self):
        """Where the coordinator has left the token that it made."""
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return self.state / "nqueens/tokens" / f"{boot}-{self.address}"

    def work(self, name, *arguments, prefix=()):
        return self.start("work", "--name", name, "--threads", 1, *arguments, prefix=prefix)

    def submit(self, *arguments, verify=0):
        return self.run_ok("submit", "--verify", verify, *arguments)

    def status(self, *arguments):
        return json.loads(self.run_ok("status", "--json", *arguments))

    def await_progress(self, campaign, beyond=0):
        def advanced():
            status = self.status(campaign)
            return status if status["progress"] > beyond else None

        return wait_for(advanced, f"progress beyond {beyond}")

    def write(self, name, text):
        (self.folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return self.folder / name

    def query(self, sql):
        """Runs a statement on the database of a coordinator that has ended."""
        with contextlib.closing(sqlite3.connect(self.db)) as connection, connection:
            return connection.execute(sql).fetchall()
