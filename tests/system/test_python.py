"""The Python module, laid out around the program as its wheel does."""

import contextlib
import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import unittest.mock
from pathlib import Path

from harness import KNOWN, PROGRAM, ROOT, SystemTest


def setUpModule():
    global nqueens
    site = Path(unittest.enterModuleContext(tempfile.TemporaryDirectory()))
    shutil.copytree(ROOT / "python/nqueens", site / "nqueens")
    (site / "nqueens/bin").mkdir()
    (site / "nqueens/bin/nqueens").symlink_to(PROGRAM)
    (site / "nqueens-0.dist-info").mkdir()
    (site / "nqueens-0.dist-info/METADATA").write_text("Name: nqueens\nVersion: 0\n")
    sys.path.insert(0, str(site))
    import nqueens


def children():
    return Path(f"/proc/self/task/{os.getpid()}/children").read_text()


class PythonTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.enterContext(unittest.mock.patch.dict(os.environ, XDG_STATE_HOME=str(self.state)))

    def test_a_client_finds_its_owners_token_and_keeps_to_its_own_campaign(self):
        server = self.serve()
        client = nqueens.Client(self.address)
        campaign = client.submit(12)
        server.stop()
        self.db.unlink()
        self.serve()
        client.submit(9)
        for call in [campaign.wait, campaign.cancel]:
            with self.assertRaisesRegex(nqueens.Error, "is gone"):
                call()

    def test_counts_are_ints(self):
        self.assertEqual(nqueens.count(12), 14200)
        self.assertEqual(nqueens.count(8, unique=True, threads=1), 12)
        self.assertEqual(nqueens.count(8, queens=[(4, 1), (3, 3)]), 2)
        self.assertEqual(nqueens.count(board=self.write("board", ".Q..\n....\n....\n....\n"), blocks=["a1"]), 1)
        time = nqueens.estimate(12)
        self.assertTrue(0 < time.low_seconds <= time.seconds <= time.high_seconds)

    def test_bad_input_raises_the_programs_message(self):
        with self.assertRaisesRegex(ValueError, "^N must be from 0 to 32"):
            nqueens.count(40)
        with self.assertRaises(nqueens.InputError):
            next(nqueens.solutions(8, queens=[(9, 9)]))
        with self.assertRaises(TypeError):
            nqueens.count("--help")
        with self.assertWarnsRegex(UserWarning, "no solution"):
            self.assertEqual(nqueens.count(8, queens=[(0, 0), (1, 1)]), 0)

    def test_solutions_are_lazy_and_leave_no_process(self):
        self.assertEqual(list(nqueens.solutions(4)), [(1, 3, 0, 2), (2, 0, 3, 1)])
        self.assertEqual(sorted(next(nqueens.solutions(20))), list(range(20)))
        self.assertEqual(children(), "")

    def test_ctrl_c_stops_the_work(self):
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            nqueens.count(26, threads=1, progress=lambda share: os.kill(os.getpid(), signal.SIGINT))
        self.assertEqual(children(), "")

    def test_a_long_count_shows_progress(self):
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            self.assertEqual(nqueens.count(19, threads=1, progress=True), int(KNOWN[19]))
        self.assertRegex(shown.getvalue(), r"\r\[#+\.*\] \d+%")

    def test_a_client_runs_campaigns_with_tls_and_a_token(self):
        keys = self.folder / "keys"
        subprocess.run([ROOT / "deploy/make-credentials", keys], check=True, capture_output=True)
        self.serve(
            "--tls-cert", keys / "server.crt", "--tls-key", keys / "server.key",
            "--operator-token-file", keys / "operator.token", "--worker-token-file", keys / "worker.token")
        with self.assertRaisesRegex(nqueens.Error, "needs a token"):
            nqueens.Client(self.address, tls_ca=keys / "server.crt").submit(8)
        client = nqueens.Client(self.address, tls_ca=keys / "server.crt", token=(keys / "operator.token").read_text().strip())
        campaign = client.submit(12, verify=100)
        campaign.pause()
        self.assertEqual(campaign.status()["state"], "paused")
        campaign.resume()
        self.work("worker", "--tls-ca", keys / "server.crt", "--token-file", keys / "worker.token")
        self.assertEqual(client.campaigns()[0].wait(), 14200)
        self.assertEqual(self.run_ok("audit", self.write("ledger", campaign.export())), KNOWN[12])
