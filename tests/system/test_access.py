import re
import signal
import ssl
import subprocess
import urllib.error
import urllib.request

import grpc
from harness import KNOWN, ROOT, SystemTest, wait_for
from stubs import campaigns, campaigns_rpc, channel_to


class AccessTest(SystemTest):
    def make_credentials(self, name):
        folder = self.folder / name
        subprocess.run([ROOT / "deploy/make-credentials", folder], check=True, capture_output=True)
        return folder

    def serve_securely(self, *arguments):
        self.keys = self.make_credentials("keys")
        self.env["NQUEENS_TLS_CA"] = str(self.keys / "server.crt")
        self.tokens = {
            role: (self.keys / f"{role}.token").read_text().strip() for role in ["operator", "worker"]}
        return self.serve(
            "--tls-cert", self.keys / "server.crt", "--tls-key", self.keys / "server.key",
            "--operator-token-file", self.keys / "operator.token",
            "--worker-token-file", self.keys / "worker.token", *arguments)

    def test_each_token_allows_only_its_role_and_is_never_logged(self):
        self.serve_securely()
        self.assertEqual(self.run_ok("health"), "serving")
        self.assert_refused(1, "needs a token", "status")
        self.assert_refused(1, "needs a token", "work")
        self.env["NQUEENS_TOKEN"] = "not-the-token-at-all"
        self.assert_refused(1, "does not know that token", "status")

        self.env["NQUEENS_TOKEN"] = self.tokens["worker"]
        campaign = self.submit(12, "--token-file", self.keys / "operator.token")
        for command in [("submit", 8), ("cancel", 1), ("pause", 1), ("resume", 1), ("export", 1),
                        ("quarantine", "x"), ("backup", self.folder / "copy.db")]:
            self.assert_refused(1, "operator's token", *command)
        self.work("trusted")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[12])
        for log in self.folder.glob("*.log"):
            for token in self.tokens.values():
                self.assertNotIn(token, log.read_text())

    def test_by_default_only_its_owner_may_use_a_coordinator(self):
        server = self.serve("--http", "127.0.0.1:0")
        token = self.token_file().read_text()
        for path in [self.token_file(), self.token_file().parent, self.db]:
            self.assertEqual(path.stat().st_mode & 0o077, 0, path)
        self.work("own", "--server", self.address.replace("127.0.0.1", "localhost"))
        self.assertEqual(self.run_ok("wait", self.submit(8)), KNOWN[8])

        self.env["XDG_STATE_HOME"] = str(self.folder / "stranger")
        for command in [("status",), ("work",), ("cancel", 1), ("backup", self.folder / "copy.db")]:
            self.assert_refused(1, "needs a token", *command)
        self.assertEqual(self.run_ok("health"), "serving")

        link = re.search(r"http://\S+", server.log()).group()
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for host in ["localhost", "LOCALHOST:80", "127.0.0.1:9", "[::1]:9"]:
            self.assertIn(b"N=8", opener.open(urllib.request.Request(link, headers={"Host": host})).read())
        for host in ["example.org", "127.0.0.1.example.org:80", "localhost.example.org"]:
            with self.assertRaisesRegex(urllib.error.HTTPError, "403"):
                opener.open(urllib.request.Request(link, headers={"Host": host}))
        with self.assertRaisesRegex(urllib.error.HTTPError, "401"):
            opener.open(link.split("?")[0])
        self.assertEqual(sum(log.read_text().count(token) for log in self.folder.glob("*.log")), 1)

    def test_each_start_makes_a_new_token_and_an_open_coordinator_makes_none(self):
        server = self.serve()
        first = self.token_file().read_text()
        server.stop(signal.SIGKILL)
        server = self.serve()
        self.assertNotEqual(self.token_file().read_text(), first)
        server.stop()
        self.serve("--insecure")
        self.assertFalse(self.token_file().exists())
        self.assertEqual(self.submit(8), "1")

    def test_a_coordinator_that_cannot_keep_its_token_does_not_start(self):
        self.env["XDG_STATE_HOME"] = str(self.write("file", ""))
        self.assert_refused(2, "XDG_STATE_HOME", "serve", "--db", self.db, "--listen", self.address)

    def test_a_client_refuses_a_coordinator_that_it_does_not_know(self):
        self.serve_securely()
        self.env["NQUEENS_TLS_CA"] = str(self.make_credentials("other") / "server.crt")
        self.assert_refused(1, "TLS", "health")
        del self.env["NQUEENS_TLS_CA"]
        self.assert_refused(1, "--tls-ca", "health")

    def test_the_page_follows_the_same_rules(self):
        server = self.serve_securely("--http", "127.0.0.1:0")
        url = wait_for(lambda: re.search(r"https://\S+", server.log()), "the page").group()
        context = ssl.create_default_context(cafile=self.keys / "server.crt")
        opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=context))
        for path in ["/", "/metrics"]:
            opener.addheaders = []
            with self.assertRaisesRegex(urllib.error.HTTPError, "401"):
                opener.open(url + path)
            opener.addheaders = [("Authorization", "Bearer " + self.tokens["worker"])]
            self.assertEqual(opener.open(url + path).status, 200)

    def test_listening_beyond_loopback_needs_credentials(self):
        serve = ("serve", "--db", self.db, "--listen")
        self.assert_refused(2, "--insecure", *serve, "0.0.0.0:0")
        self.assert_refused(2, "--insecure", *serve, "127.0.0.1:0", "--http", "0.0.0.0:0")
        self.assertFalse(self.db.exists())

    def test_credentials_are_private_and_never_overwritten(self):
        keys = self.make_credentials("keys")
        for name in ["server.key", "operator.token", "worker.token"]:
            self.assertEqual((keys / name).stat().st_mode & 0o077, 0)
        with self.assertRaises(subprocess.CalledProcessError):
            self.make_credentials("keys")

    def test_input_past_the_limits_is_refused(self):
        self.serve("--insecure")
        stub = campaigns_rpc.CampaignServiceStub(self.enterContext(channel_to(self.address)))
        for size, code in [(129, "INVALID_ARGUMENT"), (5 << 20, "RESOURCE_EXHAUSTED")]:
            with self.assertRaises(grpc.RpcError) as caught:
                stub.SubmitCampaign(campaigns.SubmitCampaignRequest(request_id="x" * size))
            self.assertEqual(caught.exception.code().name, code)
        self.assertEqual(self.status()["campaigns"], [])
