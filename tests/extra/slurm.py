"""Runs deploy/slurm on a one-node Slurm of its own, on loopback. It needs root."""

import os
import socket
import subprocess

from harness import KNOWN, PROGRAM, ROOT, SystemTest, wait_for

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
"""


class SlurmTest(SystemTest):
    def daemon(self, *command):
        log = self.enterContext(open(self.folder / f"{command[0]}.out", "w"))
        process = self.enterContext(subprocess.Popen(command, env=self.env, stdout=log, stderr=log))
        self.addCleanup(process.terminate)

    def slurm(self, *command):
        return subprocess.run(
            command, env=self.env, cwd=self.folder, capture_output=True, text=True).stdout.strip()

    def start_slurm(self):
        text = CONFIGURATION.format(host=socket.gethostname().split(".")[0], folder=self.folder)
        self.env.update(
            SLURM_CONF=str(self.write("slurm.conf", text)), NQUEENS_SERVER=self.address,
            NQUEENS_PROGRAM=PROGRAM, NQUEENS_IDLE_SECONDS="3")
        self.write("munge.key", os.urandom(64)).chmod(0o600)
        self.folder.chmod(0o755)
        self.daemon("munged", "--foreground", *(
            f"--{option}={self.folder}/munge.{option.split('-')[0]}"
            for option in ["socket", "key-file", "pid-file", "seed-file"]))
        wait_for((self.folder / "munge.socket").exists, "munge")
        self.daemon("slurmctld", "-D")
        self.daemon("slurmd", "-D")
        wait_for(lambda: self.slurm("sinfo", "-ho", "%t") == "idle", "the node")

    def test_an_array_of_shards_is_merged_after_a_cancelled_one_is_run_again(self):
        self.start_slurm()
        script = ROOT / "deploy/slurm/shards.sbatch"
        job = self.slurm("sbatch", "--parsable", "--array=0-2", script, "4", "q20", "20")
        first = self.folder / "q20/0.ledger"
        wait_for(lambda: first.exists() and "result" in first.read_text(), "a result")
        self.slurm("scancel", f"{job}_0")
        wait_for(lambda: not self.slurm("squeue", "-h"), "the array to end")
        self.assert_refused(1, "--array=0,3", "merge", *first.parent.iterdir())
        self.slurm("sbatch", "--wait", "--array=0,3", script, "4", "q20", "20")
        self.assertEqual(self.run_ok("merge", *first.parent.iterdir()), KNOWN[20])

    def test_an_array_hands_in_when_cancelled_and_exits_when_idle(self):
        server = self.serve("--lease-seconds", 3600)
        self.start_slurm()
        campaign = self.submit(20)
        job = self.slurm("sbatch", "--parsable", "--array=1-2", ROOT / "deploy/slurm/workers.sbatch")
        wait_for(lambda: len(self.status(campaign)["workers"]) == 2, "both tasks")
        self.await_progress(campaign, 0.05)
        for worker in self.status()["workers"]:
            self.assertIn("1 thread", worker["device"])
        self.slurm("scancel", f"{job}_1")
        wait_for(lambda: " left" in server.log(), "the cancelled task to hand in")
        self.assertEqual(self.status(campaign)["state"], "running")
        # Leases last an hour, so the count ends only if nothing was left with that task.
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[20])
        wait_for(lambda: not self.slurm("squeue", "-h"), "the idle task to exit")
        self.assertIn("JobState=COMPLETED", self.slurm("scontrol", "show", "job", f"{job}_2"))
