"""The packages in a root of another Debian, as nobody; see the script `portable`."""

import os
import re
import shutil
import ssl
import subprocess
import tempfile
import urllib.request
from pathlib import Path

from harness import KNOWN, PROGRAM, ROOT, SystemTest, wait_for


class PackageTest(SystemTest):
    def setUp(self):
        super().setUp()
        root = Path(os.environ["NQUEENS_ROOT"])
        self.home = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="a home ", dir=root / "tmp")))
        shutil.chown(self.home, "nobody")
        self.inside = [
            "unshare", "--mount", "sh", "-c",
            'mount --rbind /proc "$0/proc" && mount --rbind /dev "$0/dev" && exec chroot --userspec=nobody "$0" "$@"',
            root, "env", "-C", Path("/", self.home.relative_to(root)), "PATH=/usr/bin:/bin", "HOME=."]

    def shell(self, script):
        return subprocess.run([*self.inside, "sh", "-ec", script], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()

    def unpack(self):
        shutil.copy(os.environ["NQUEENS_ARCHIVE"], self.home / "package.tar.gz")
        self.shell("tar xf package.tar.gz && mv nqueens-* unpacked")

    def start_inside(self, *arguments):
        self.program = "unpacked/bin/nqueens"
        process = self.start(*arguments, prefix=self.inside)
        self.program = PROGRAM
        return process

    def test_the_archive_counts(self):
        self.unpack()
        self.assertEqual(self.shell("unpacked/bin/nqueens count 18"), KNOWN[18])
        self.assertEqual(self.start_inside("count", "--no-such-flag").finish()[0], 2)
        self.shell("unpacked/bin/nqueens count 12 --db count.db --emulate-gpus 1 && test -s unpacked/share/doc/nqueens/licenses/openssl/LICENSE.txt")

    def test_the_archive_works_and_serves_by_name_over_tls(self):
        self.unpack()
        keys = self.home / "keys"
        subprocess.run([ROOT / "deploy/make-credentials", keys], check=True, capture_output=True)
        subprocess.run(["chown", "-R", "nobody", keys], check=True)
        self.env["NQUEENS_TLS_CA"] = str(keys / "server.crt")
        self.serve("--insecure", "--tls-cert", keys / "server.crt", "--tls-key", keys / "server.key")
        self.start_inside("work", "--server", self.address.replace("127.0.0.1", "localhost"), "--tls-ca", "keys/server.crt")
        self.assertEqual(self.run_ok("wait", self.submit(16, verify=100)), KNOWN[16])

        server = self.start_inside(
            "serve", "--db", "count.db", "--listen", "127.0.0.1:0", "--http", "127.0.0.1:0",
            "--tls-cert", "keys/server.crt", "--tls-key", "keys/server.key")
        url = wait_for(lambda: re.search(r"https://\S+", server.log()), "the page").group()
        browser = urllib.request.build_opener(
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=keys / "server.crt")))
        self.assertIn(b"<title>nqueens", browser.open(url).read())
        self.assertIn(b"nqueens_", browser.open(url.replace("/?", "/metrics?")).read())

    def test_the_wheel_installs_and_counts(self):
        shutil.copy(os.environ["NQUEENS_WHEEL"], self.home)
        self.shell("python3 -m venv venv && venv/bin/pip -q install --no-index *.whl")
        self.assertEqual(self.shell("venv/bin/nqueens count 18"), KNOWN[18])
        self.assertEqual(self.shell("venv/bin/python -c 'import nqueens; print(nqueens.count(16))'"), KNOWN[16])
