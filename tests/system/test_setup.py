"""What ./run does before it compiles, in clones of its scripts with stand-ins for the slow tools."""

import shutil
import subprocess

from harness import PATIENCE, ROOT, SystemTest

# Each notes what it sees, and makes what its caller looks for.
TOOLS = {
    "cmake": 'echo "$(command -v protoc) ${CXX:-} $([ -e "$4/CMakeCache.txt" ] && echo stale)" >>"$HOME/seen"; '
             'touch "$4/CMakeCache.txt" "$4/build.ninja"',
    "ninja": 'printf "#!/bin/sh\\necho ran" >"$2/nqueens"; chmod +x "$2/nqueens"',
    "dpkg-query": "printf installed",
}
MANAGER = 'while [ "$1" != --prefix ]; do shift; done; mkdir -p "$2/conda-meta"; echo "$2" >>"$HOME/made"'


class SetupTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.add_tools("tools", TOOLS)
        self.env.update(HOME=str(self.folder), XDG_CACHE_HOME="", NQUEENS_TOOLCHAIN="system")

    def add_tools(self, name, tools):
        folder = self.folder / name / "bin"
        folder.mkdir(parents=True)
        for tool, script in tools.items():
            (folder / tool).write_text(f"#!/bin/sh\n{script}\n")
            (folder / tool).chmod(0o755)
        self.env["PATH"] = f"{folder}:{self.env['PATH']}"

    def clone(self, name):
        shutil.copytree(ROOT / "cmake", self.folder / name / "cmake")
        shutil.copy(ROOT / "run", self.folder / name)
        return self.folder / name

    def run_in(self, clone):
        self.assertEqual(subprocess.check_output([clone / "run"], env=self.env, text=True, timeout=PATIENCE), "ran\n")

    def noted(self, name):
        return (self.folder / name).read_text().splitlines()

    def test_an_active_conda_environment_lends_only_its_manager(self):
        self.add_tools("active", {"protoc": "", "micromamba": MANAGER})
        (self.folder / "active/conda-meta").mkdir()
        self.env["CXX"] = "x86_64-conda-linux-gnu-c++"
        for toolchain in ["system", "conda"]:
            self.env["NQUEENS_TOOLCHAIN"] = toolchain
            self.run_in(self.clone(toolchain))
        self.assertNotRegex(str(self.noted("seen")), "active|x86_64-conda")
        self.assertEqual(self.noted("made"), [f"{self.folder}/conda/build/conda"])

    def test_a_checkout_that_was_moved_starts_afresh(self):
        self.add_tools("manager", {"micromamba": MANAGER})
        self.env["NQUEENS_TOOLCHAIN"] = "conda"
        before = self.clone("before")
        self.run_in(before)
        self.run_in(before)
        self.run_in(before.rename(self.folder / "after"))
        self.assertEqual(self.noted("made"), [f"{self.folder}/{name}/build/conda" for name in ["before", "after"]])
        self.assertEqual(["stale" in line for line in self.noted("seen")], [False, False])

    def test_private_compilers_get_a_path_without_a_space(self):
        self.add_tools("manager", {"micromamba": MANAGER})
        self.env["NQUEENS_TOOLCHAIN"] = "conda"
        self.run_in(self.clone("My Projects"))
        self.assertRegex(self.noted("made")[0], r"^\S*/.cache/nqueens/\d+/conda$")

    def test_git_leaves_line_ends_alone(self):
        shutil.copy(ROOT / ".gitattributes", self.folder)
        self.write("script", "one\n")
        subprocess.run("git init -q && git add script .gitattributes && rm script && git -c core.autocrlf=true checkout -q script",
                       shell=True, cwd=self.folder, check=True)
        self.assertEqual((self.folder / "script").read_bytes(), b"one\n")


class SlurmScriptTest(SystemTest):
    def flags(self, script, kill_wait, **variables):
        self.write("scontrol", f"#!/bin/sh\necho 'KillWait = {kill_wait} sec'\n").chmod(0o755)
        return subprocess.check_output([ROOT / "deploy/slurm" / script, "4", "q", "20"], text=True, env={
            "PATH": f"{self.folder}:{self.env['PATH']}", "NQUEENS_PROGRAM": "echo", "NQUEENS_SERVER": "host:1",
            "SLURM_ARRAY_TASK_ID": "0", "SLURM_CPUS_PER_TASK": "8", **variables})

    def test_each_card_gets_a_core_and_the_grace_ends_before_the_kill(self):
        for script in ["shards.sbatch", "workers.sbatch"]:
            self.assertIn("--threads 8 --gpus none --grace 20", self.flags(script, 30))
            self.assertIn("--threads 5 --gpus required --grace 100", self.flags(script, 600, SLURM_JOB_GPUS="0,1,3"))
