import re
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
        self.serve()
        stub = campaigns_rpc.CampaignServiceStub(self.enterContext(channel_to(self.address)))
        for size, code in [(129, "INVALID_ARGUMENT"), (5 << 20, "RESOURCE_EXHAUSTED")]:
            with self.assertRaises(grpc.RpcError) as caught:
                stub.SubmitCampaign(campaigns.SubmitCampaignRequest(request_id="x" * size))
            self.assertEqual(caught.exception.code().name, code)
        self.assertEqual(self.status()["campaigns"], [])
