import subprocess
import sys

import grpc
from harness import KNOWN, ROOT, SystemTest
from stubs import GENERATED, campaigns, campaigns_rpc, channel_to, problems


class ApiTest(SystemTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--insecure")
        self.channel = self.enterContext(channel_to(self.address))
        self.stub = campaigns_rpc.CampaignServiceStub(self.channel)

    def test_a_generated_client_submits_and_reads_status(self):
        request = campaigns.SubmitCampaignRequest(problem=problems.Problem(n=14))
        campaign = self.stub.SubmitCampaign(request).campaign
        self.assertEqual(campaign.state, campaigns.CAMPAIGN_STATE_RUNNING)
        self.work("helper")
        *_, last = self.stub.WatchCampaign(campaigns.WatchCampaignRequest(id=campaign.id))
        self.assertEqual(last.campaign.state, campaigns.CAMPAIGN_STATE_DONE)
        read = self.stub.GetCampaign(campaigns.GetCampaignRequest(id=campaign.id)).campaign
        self.assertEqual((read.count, read.progress), (KNOWN[14], 1))

    def test_the_example_finds_its_owners_token_and_counts(self):
        self.server.stop()
        self.serve()
        self.work("helper")
        example = subprocess.run(
            [sys.executable, ROOT / "examples/count.py", "10", self.address],
            env={"PYTHONPATH": GENERATED, "XDG_STATE_HOME": self.state}, capture_output=True, text=True)
        self.assertEqual(example.stdout.strip(), KNOWN[10], example.stderr)

    def test_the_reference_is_up_to_date(self):
        reference = subprocess.check_output([sys.executable, ROOT / "proto/make-reference"], text=True)
        self.assertEqual((ROOT / "docs/reference/api-reference.md").read_text(), reference)

    def test_a_bad_problem_is_an_invalid_argument(self):
        with self.assertRaises(grpc.RpcError) as caught:
            self.stub.SubmitCampaign(campaigns.SubmitCampaignRequest(problem=problems.Problem(n=-3)))
        self.assertEqual(caught.exception.code(), grpc.StatusCode.INVALID_ARGUMENT)

    def test_standard_health_and_reflection_answer(self):
        serving = b"\x08\x01"
        self.assertEqual(self.channel.unary_unary("/grpc.health.v1.Health/Check")(b""), serving)
        list_services = b"\x3a\x00"
        reflect = self.channel.stream_stream(
            "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
        self.assertIn(b"nqueens.v1.CampaignService", next(reflect(iter([list_services]))))
