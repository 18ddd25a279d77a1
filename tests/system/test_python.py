"""The Python module, straight from the checkout."""

import contextlib
import io
import os
import re
import signal
import subprocess
import sys
import unittest.mock
from fractions import Fraction
from pathlib import Path

from harness import KNOWN, PROGRAM, ROOT, SystemTest, wait_for


def setUpModule():
    global nqueens
    unittest.enterModuleContext(unittest.mock.patch.dict(os.environ, NQUEENS_PROGRAM=PROGRAM))
    sys.path.insert(0, str(ROOT / "python"))
    import nqueens


class Scalar:
    """As NumPy's integers and booleans are: neither an int nor a bool."""

    def __init__(self, value):
        self.tolist = lambda: value

    def __index__(self):
        return self.tolist()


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

    def test_a_board_is_a_path_a_text_or_rows(self):
        rows = [".Q..", "....", "....", "...."]
        for board in ["\n".join(rows), rows, list(map(list, rows)), str(self.write("-board", "\n".join(rows)))]:
            self.assertEqual(nqueens.count(board=board), 1)
        matrix = [[cell == "Q" for cell in row] for row in rows]
        self.assertEqual(nqueens.count(board=matrix, symbols={"queen": "1", "free": "0"}), 1)
        self.assertEqual(nqueens.count(8, board="5 2\n4 4\n", layout="queens", origin=1), 2)
        self.assertEqual(list(nqueens.solutions(board=rows)), [(1, 3, 0, 2)])

    def test_each_kind_of_answer_has_its_own_shape(self):
        self.assertEqual(nqueens.count(range(4, 7)), [2, 10, 4])
        self.assertEqual(nqueens.count(board="....\n" * 4 + "\n" + ".....\n" * 5), [2, 10])
        self.assertEqual(nqueens.count(6, by_column=True), [0, 1, 1, 1, 1, 0])
        self.assertEqual(nqueens.count(5, by_square=True), [[2] * 5] * 5)
        self.assertEqual(nqueens.count(7, three_d=True, unordered=True, kernel="plain-cover"), 4)
        self.assertEqual(nqueens.count(6, white_rows=0x12), 1)
        self.assertEqual(nqueens.count(Scalar(8), unique=Scalar(True), fresh=Scalar(False), threads=Scalar(1)), 12)
        self.assertEqual(nqueens.count(8, queens=[(Scalar(4), Scalar(1)), "d5"]), 2)

    def test_a_wide_board_takes_all_its_queens(self):
        n = 100_000
        columns = [*range(1, n, 2), *range(0, n, 2)]
        self.assertEqual(nqueens.count(n, queens=list(enumerate(columns))[:-7]), 1)

    def test_ledgers_are_merged_audited_and_reported(self):
        shards = [self.folder / f"{index}.ledger" for index in range(3)]
        with self.assertWarnsRegex(UserWarning, "tag"):
            parts = [nqueens.count(14, cut="frames", shard=(index, 3), ledger=path) for index, path in enumerate(shards)]
        self.assertIn(Fraction, map(type, parts))
        self.assertEqual((sum(parts), nqueens.merge(shards, ledger=self.folder / "all")), (365596, 365596))
        self.assertEqual(nqueens.count(14, from_ledgers=shards[:2]), 365596)
        self.assertEqual(nqueens.audit(self.folder / "all", sample=1)["count"], 365596)
        self.assertIn("365596", str(nqueens.report(shards)))
        with self.assertRaisesRegex(nqueens.Error, "--array=2"):
            nqueens.merge(shards[:2])

    def test_a_timeout_stops_the_work(self):
        with self.assertRaises(TimeoutError):
            nqueens.count(26, threads=1, timeout=0.5)
        self.assertEqual((children(), nqueens.count(8, timeout=600)), ("", 92))

    def test_a_count_ends_with_its_python(self):
        script = "import nqueens; nqueens.count(26, threads=1, progress=lambda share: print(flush=True))"
        with subprocess.Popen([sys.executable, "-Bc", script], cwd=ROOT / "python", stdout=subprocess.PIPE) as python:
            python.stdout.readline()
            count = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().strip()
            python.kill()

        def has_ended():
            with contextlib.suppress(OSError):
                return ") Z " in Path(f"/proc/{count}/stat").read_text()
            return True

        wait_for(has_ended, "the count to end")

    def test_the_program_is_found_on_the_path_or_said_to_be_missing(self):
        os.environ.update(NQUEENS_PROGRAM="", PATH=str(Path(PROGRAM).parent), TMPDIR="/nowhere")
        self.assertEqual(nqueens.count(8), 92)
        self.assertRegex(self.run_ok("--version"), re.escape(nqueens.__version__))
        os.environ["PATH"] = str(self.folder)
        self.assertRaisesRegex(nqueens.Error, "NQUEENS_PROGRAM", nqueens.count, 8)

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
        self.assertIn("CA:FALSE", subprocess.check_output(["openssl", "x509", "-text", "-in", keys / "server.crt"], text=True))
        with self.assertRaisesRegex(nqueens.Error, "needs a token"):
            nqueens.Client(self.address, tls_ca=keys / "server.crt").submit(8)
        client = nqueens.Client(self.address, tls_ca=keys / "server.crt", token=(keys / "operator.token").read_text().strip())
        campaign = client.submit(12, verify=100)
        campaign.pause()
        self.assertEqual(campaign.status()["state"], "paused")
        campaign.resume()
        self.work("worker", "--tls-ca", keys / "server.crt", "--token-file", keys / "worker.token")
        self.assertEqual(client.campaigns()[0].wait(), 14200)
        self.assertEqual([each.wait() for each in client.submit(range(4, 6), by_column=True)], [[0, 1, 1, 0], [2] * 5])
        self.assertEqual(self.run_ok("audit", self.write("ledger", campaign.export())), KNOWN[12])
