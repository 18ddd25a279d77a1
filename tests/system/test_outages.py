import fcntl
import ctypes
import os
import shutil
import signal
import subprocess
from pathlib import Path

from harness import KNOWN, ROOT, SystemTest, wait_for


class OutageTest(SystemTest):
    def unshare(self, *options):
        command = ["unshare", *options]
        if subprocess.run([*command, "true"], capture_output=True).returncode:
            self.skipTest("namespaces need root")
        return command

    def without_locks(self, kind="ignored"):
        self.env.update(setting.split("=", 1) for setting in self.with_faults(LOCKS=kind)[1:])

    def on_another_host(self):
        return [*self.unshare("--uts"), "sh", "-c", 'hostname elsewhere && exec "$@"', "-"]

    def test_a_second_coordinator_is_refused_where_locks_do_nothing(self):
        self.without_locks()
        first = self.serve()
        campaign = self.submit(8)
        self.assert_refused(1, f"process {first.popen.pid}", "serve", "--db", self.db, "--listen", "127.0.0.1:0")
        second = self.start("serve", "--db", self.db, "--listen", "127.0.0.1:0", prefix=self.on_another_host())
        self.assertEqual(second.finish()[0], 1)
        self.assertIn("another process has it open", second.log())
        first.stop(signal.SIGKILL)
        heir = self.serve(prefix=self.on_another_host())
        self.work("worker")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[8])
        self.assertEqual(heir.stop(), 0)
        self.assertEqual(list(self.folder.glob("*-owner")), [])

    def test_a_frozen_coordinator_that_was_replaced_stops_and_spoils_nothing(self):
        self.without_locks()
        frozen = self.serve()
        self.submit(8)
        frozen.send(signal.SIGSTOP)
        self.address = "127.0.0.1:0"
        heir = self.serve(prefix=self.on_another_host())
        self.submit(10)
        frozen.send(signal.SIGCONT)
        self.assertEqual(frozen.finish()[0], 1)
        self.assertIn("taken it over", frozen.log())
        heir.stop(signal.SIGKILL)
        self.assertEqual(self.query("SELECT count(*) FROM campaigns"), [(2,)])

    def test_a_frozen_coordinator_that_holds_its_lock_is_not_deposed(self):
        frozen = self.serve()
        frozen.send(signal.SIGSTOP)
        heir = self.start("serve", "--db", self.db, "--listen", "127.0.0.1:0", prefix=self.on_another_host())
        self.assertEqual(heir.finish()[0], 1)
        self.assertIn(f"process {frozen.popen.pid}", heir.log())
        frozen.send(signal.SIGCONT)
        self.assertEqual(self.submit(8), "1")

    def test_a_database_works_where_locks_are_refused(self):
        self.without_locks("refused")
        self.assertEqual(self.run_ok("count", 12, "--db", self.db), KNOWN[12])
        first = self.serve()
        self.assert_refused(1, f"process {first.popen.pid}", "count", 8, "--db", self.db)
        self.run_ok("backup", self.folder / "copy.db")
        first.stop(signal.SIGKILL)
        self.assertEqual(self.run_ok("count", 12, "--db", self.folder / "copy.db"), KNOWN[12])

    def test_a_second_run_of_a_shard_is_refused_where_locks_do_nothing(self):
        self.without_locks()
        ledger = self.folder / "0.ledger"
        command = "count", 24, "--shard", "0/2", "--ledger", ledger, "--threads", 1
        first = self.start(*command)
        wait_for(ledger.exists, "the ledger")
        self.assert_refused(1, f"process {first.popen.pid}", *command)
        first.stop(signal.SIGKILL)
        self.assert_refused(1, "", "merge", *self.folder.glob("0.*"))

    def test_a_shard_resumes_past_the_lock_of_its_dead_owner(self):
        ledger = self.folder / "0.ledger"
        command = "count", 20, "--shard", "0/3", "--ledger", ledger, "--threads", 1
        first = self.start(*command)
        wait_for(lambda: ledger.exists() and '"result"' in ledger.read_text(), "a result")
        first.stop(signal.SIGKILL)
        before = ledger.read_text().splitlines()[1]
        with ledger.open("r+") as stale:
            fcntl.flock(stale, fcntl.LOCK_EX)
            self.run_ok(*command)
            self.assertIn(before, ledger.read_text())
            with ledger.open() as living:
                fcntl.flock(living, fcntl.LOCK_EX)
                self.assert_refused(1, "another process is writing", *command)

    def test_a_failed_read_of_the_owner_file_stops_nothing(self):
        server = self.serve(prefix=self.with_faults(FAULTY_PATH="-owner", FAULTY_CALL=20))
        wait_for(lambda: "injected" in server.log(), "the fault")
        self.assertEqual((self.submit(8), server.stop()), ("1", 0))

    def test_a_worker_whose_thread_hangs_says_so_and_exits(self):
        self.serve("--lease-seconds", 1)
        campaign = self.submit(20, "--method", "search")
        worker = self.work("stuck", "--gpus", "none")
        self.await_progress(campaign)
        threads = Path(f"/proc/{worker.popen.pid}/task")
        busiest = int(max(threads.iterdir(), key=lambda each: int((each / "stat").read_text().split()[13])).name)
        seize, interrupt, any_thread = 0x4206, 0x4207, 0x40000000
        if any(ctypes.CDLL(None).ptrace(request, busiest, 0, 0) for request in (seize, interrupt)):
            self.skipTest("ptrace is not allowed")
        wait_for(lambda: any(each["stalled"] for each in self.status()["workers"]), "the stall to show")
        while os.WIFSTOPPED(os.waitpid(busiest, any_thread)[1]):
            pass
        self.assertEqual(worker.finish()[0], 1)
        self.assertRegex(worker.log(), "(?s)lost lease.*a counting thread hangs")

    def test_a_limit_on_address_space_is_kept_or_named(self):
        if b"san_" in Path(self.program).read_bytes():
            self.skipTest("a sanitizer reserves terabytes")
        for megabytes, threads, must_run in [(500, 2, True), (4000, 32, True), (150, 1, False), (300, 256, False)]:
            process = self.start("count", 16, "--cut", "clusters", "--threads", threads, "--gpus", "none",
                                 prefix=["prlimit", f"--as={megabytes << 20}"])
            outcome = process.finish()
            if must_run or outcome[0] == 0:
                self.assertEqual(outcome, (0, KNOWN[16] + "\n"), process.log())
            else:
                self.assertEqual(outcome, (1, ""))
                self.assertRegex(process.log(), r"nqueens: .*ulimit")

    def test_a_busy_worker_exits_when_its_coordinator_is_gone_for_good(self):
        server = self.serve()
        campaign = self.submit(28)
        worker = self.work("stranded", "--exit-when-idle", 1)
        wait_for(lambda: self.status(campaign)["workers"], "a lease")
        server.stop(signal.SIGKILL)
        self.assertEqual(worker.finish()[0], 1)
        self.assertIn("no coordinator answers", worker.log())

    def test_a_worker_returns_over_tls_and_after_a_failed_look_up(self):
        keys = self.folder / "keys"
        subprocess.run([ROOT / "deploy/make-credentials", keys, "late.test"], check=True, capture_output=True)
        self.env["NQUEENS_TLS_CA"] = str(keys / "server.crt")
        secure = "--tls-cert", keys / "server.crt", "--tls-key", keys / "server.key"
        server = self.serve(*secure)
        # Only files are asked, so no look-up leaves this machine.
        hosts = self.write("hosts", "")
        mounts = f"mount --bind {hosts} /etc/hosts && mount --bind {self.write('nss', 'hosts: files')} /etc/nsswitch.conf"
        worker = self.work(
            "patient", "--server", self.address.replace("127.0.0.1", "late.test"),
            prefix=[*self.unshare("--mount"), "sh", "-c", mounts + ' && exec "$@"', "-"])
        wait_for(lambda: "cannot reach" in worker.log(), "the look-up to fail")
        hosts.write_text("127.0.0.1 late.test\n")
        self.assertEqual(self.run_ok("wait", self.submit(8)), KNOWN[8])
        server.stop()
        wait_for(lambda: worker.log().count("cannot reach") == 2, "the link to drop")
        self.serve(*secure)
        self.assertEqual(self.run_ok("wait", self.submit(10)), KNOWN[10])

    def test_process_one_ends_on_a_signal(self):
        self.serve()
        campaign = self.submit(8)
        for number in [signal.SIGTERM, signal.SIGINT]:
            parent = self.start("wait", campaign, prefix=self.unshare("--pid", "--kill-child"))
            children = Path(f"/proc/{parent.popen.pid}/task/{parent.popen.pid}/children")
            child = int(wait_for(children.read_text, "the process"))
            wait_for(lambda: len(os.listdir(f"/proc/{child}/task")) > 1, "it to start")
            os.kill(child, number)
            self.assertEqual(parent.finish()[0], 128 + number)

    def test_a_wall_clock_that_is_set_back_stops_nothing(self):
        stepped = self.with_faults("clock_step", CLOCK_STEP=self.folder / "step")
        self.serve(prefix=stepped)
        campaign = self.submit(19)
        worker = self.work("steady", prefix=stepped)
        local = self.start("count", 19, "--threads", 1, prefix=stepped)
        self.await_progress(campaign)
        self.write("step", "")
        self.assertEqual(self.start("wait", campaign, prefix=stepped).finish(), (0, KNOWN[19] + "\n"))
        self.assertEqual(local.finish(), (0, KNOWN[19] + "\n"))
        self.assertEqual(worker.stop(), 0)

    def test_closed_streams_give_their_numbers_to_no_file(self):
        ledger = self.folder / "ledger"
        for closing, code in [(">&- 2>&-", 1), ("<&- 2>&-", 0)]:
            process = self.start("count", 18, "--threads", 1, "--ledger", ledger, "--fresh", "--progress-json",
                                 prefix=["sh", "-c", f'exec "$@" {closing}', "-"])
            self.assertEqual(process.finish()[0], code)
            self.assertEqual(self.run_ok("audit", ledger, "--sample", 0), KNOWN[18])

    def test_too_few_threads_are_named_and_never_waited_for(self):
        if os.geteuid() != 0:
            self.skipTest("it needs a user that has no other processes")
        self.folder.chmod(0o777)
        self.program = shutil.copy(self.program, self.folder)
        user = 61000 + os.getpid() % 4000
        for room in [1, 2, 3, 4, 6, 9, 13, 18, 19, 20, 21, 22, 64]:
            limited = ["setpriv", f"--reuid={user}", "--regid=61000", "--clear-groups", "prlimit", f"--nproc={room}"]
            for how in [(), ("--db", self.folder / f"{room}.db")]:
                process = self.start("count", 12, "--threads", 1, "--gpus", "none", *how, prefix=limited)
                if (outcome := process.finish()) != (0, KNOWN[12] + "\n"):
                    self.assertEqual((outcome, room < 64), ((1, ""), True), process.log())
                    self.assertIn("cannot start a thread", process.log())

    def test_a_tilde_means_the_home_folder_in_any_flag(self):
        self.env["HOME"] = str(self.folder)
        self.write("board", "Q...\n....\n....\n....\n")
        self.run_ok("count", "--board=~/board", "--db=~/count.db")
        self.run_ok("count", 8, "--shard=0/1", "--ledger=~/q/0.ledger")
        self.assertEqual(self.run_ok("merge", "~/q/0.ledger", "--ledger=~/all"), KNOWN[8])
        self.assertTrue(self.db.exists() and (self.folder / "all").exists())

    def test_names_must_be_text(self):
        for command in [("work", "--name"), ("count", 8, "--name"), ("quarantine",)]:
            self.assert_refused(2, "not UTF-8", *command, os.fsdecode(b"caf\xe9"))
        self.assertEqual(self.run_ok("count", 8, "--name", "café"), KNOWN[8])
