"""Opens the status page in headless Chromium, and leaves screenshots in build/."""

import re
import subprocess

from harness import ROOT, SystemTest, wait_for

HOSTILE_NAME = "<img src=x onerror=alert(1)>"


class BrowserTest(SystemTest):
    def browse(self, *options):
        return subprocess.run(
            ["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars",
             "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
             f"--user-data-dir={self.folder}/profile", *options, self.url],
            check=True, capture_output=True, text=True, timeout=120).stdout

    def test_names_stay_text_in_a_real_browser(self):
        self.url = re.search(r"http://\S+", self.serve("--http", "127.0.0.1:0").log()).group()
        self.work("node-1")
        self.run_ok("wait", self.submit(18, verify=2))
        campaign = self.submit(21, verify=2)
        self.start("work", "--name", "node-2", "--threads", 1, "--emulate-gpus", 1)
        wait_for(lambda: self.status(campaign)["elapsed_seconds"] > 40, "some history")
        self.browse(f"--screenshot={ROOT}/build/page-calm.png", "--window-size=1100,1060")

        self.work(HOSTILE_NAME)
        wait_for(lambda: len(self.status()["workers"]) == 4, "the worker")
        self.run_ok("quarantine", HOSTILE_NAME)
        page = self.browse("--dump-dom")
        self.assertIn("&lt;img src=x", page)
        self.assertNotIn("<img", page)
        for scheme, number in [("dark", 0), ("light", 1)]:
            for shape, size in [("wide", "1100,900"), ("narrow", "400,1400")]:
                self.browse(
                    f"--screenshot={ROOT}/build/page-{scheme}-{shape}.png", f"--window-size={size}",
                    f"--blink-settings=preferredColorScheme={number}")
