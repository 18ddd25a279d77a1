import json
import socket
from concurrent.futures import ThreadPoolExecutor

import grpc
from harness import KNOWN, SystemTest, wait_for
from ledgers import sealed
from stubs import channel_to, problems, work, work_rpc

LIAR = {"id": 7, "name": "liar"}


class LiarTest(SystemTest):
    def serve(self, *arguments):
        return super().serve("--insecure", *arguments)

    def lease(self):
        self.stub = work_rpc.WorkServiceStub(self.enterContext(channel_to(self.address)))
        offer = work.KernelOffer(name="join", method=problems.METHOD_COLOR, cuts=[problems.CUT_UNSPECIFIED])
        return self.stub.Lease(work.LeaseRequest(worker=LIAR, kernels=[offer], idle=True)).lease

    def lie(self):
        """Claims a count for a lease without doing it."""
        lease = self.lease()
        self.stub.Report(work.ReportRequest(
            worker=LIAR, token=lease.token, sequence=1, done=lease.work, count="16", seconds=1))

    def test_heartbeats_without_progress_lose_the_lease(self):
        server = self.serve("--lease-seconds", 2)
        campaign = self.submit(14)
        beat = work.HeartbeatRequest(worker=LIAR, tokens=[self.lease().token])
        wait_for(lambda: self.stub.Heartbeat(beat).lost, "the lease to be lost")
        self.work("honest")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[14])
        self.assertIn("made no progress", server.log())

    def test_a_liar_is_quarantined_and_the_total_is_exact(self):
        self.serve("--lease-seconds", 2)
        campaign = self.run_ok("submit", 14)
        self.lie()
        self.work("first")
        self.work("second")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[14])
        self.assertEqual(self.status(campaign)["checks"]["disagreements"], 1)
        self.assertIn("Worker liar is quarantined", self.run_ok("status"))
        self.run_ok("quarantine", "liar", "--lift")
        self.assertNotIn("quarantined", self.run_ok("status"))
        ledger = self.write("ledger", self.run_ok("export", campaign))
        self.assertIn("STANDING_TAKEN_BACK", ledger.read_text())
        self.assertEqual(self.run_ok("audit", ledger), KNOWN[14])

    def test_an_unverified_lie_fails_loudly_until_an_operator_takes_it_back(self):
        self.serve()
        campaign = self.submit(14)
        self.lie()
        self.work("honest")
        self.assert_refused(1, "DIFFERS FROM THE PUBLISHED", "wait", campaign)
        self.run_ok("quarantine", "liar")
        wait_for(lambda: self.status(campaign)["state"] == "done", "the work to be redone")
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[14])
        self.assert_refused(2, "no worker 'nobody'", "quarantine", "nobody")

    def test_resume_repairs_a_count_that_does_not_hold(self):
        self.serve()
        campaign = self.submit(14)
        self.lie()
        self.work("honest")
        self.assert_refused(1, "resume it", "wait", campaign)
        self.run_ok("resume", campaign)
        self.assertEqual(self.run_ok("wait", campaign), KNOWN[14])
        self.assertIn("Worker liar is quarantined", self.run_ok("status"))

    def add_eight(self):
        """Returns the address of a relay that adds 8 to every count of the color method."""
        stub = work_rpc.WorkServiceStub(self.enterContext(channel_to(self.address)))
        colored = set()

        class Relay(work_rpc.WorkServiceServicer):
            def Lease(self, request, context):
                response = stub.Lease(request)
                if response.lease.problem.method == problems.METHOD_COLOR:
                    colored.add(response.lease.token)
                return response

            def Heartbeat(self, request, context):
                return stub.Heartbeat(request)

            def Report(self, request, context):
                if request.token in colored and request.count != "0":
                    request.count = str(int(request.count) + 8)
                try:
                    return stub.Report(request)
                except grpc.RpcError as error:
                    context.abort(error.code(), error.details())

        relay = grpc.server(self.enterContext(ThreadPoolExecutor(2)))
        work_rpc.add_WorkServiceServicer_to_server(Relay(), relay)
        port = relay.add_insecure_port("127.0.0.1:0")
        relay.start()
        self.addCleanup(relay.stop, 0)
        return f"127.0.0.1:{port}"

    def test_one_honest_worker_is_enough_against_one_that_is_always_wrong(self):
        self.serve()
        self.work("honest")
        self.work("wrong", "--server", self.add_eight())
        wait_for(lambda: len(self.status()["workers"]) == 2, "both workers")

        # The honest worker may finish a count before the other has had anything to get wrong.
        def count_and_name_quarantined():
            self.assertEqual(self.run_ok("wait", self.run_ok("submit", 18)), KNOWN[18])
            return [each["name"] for each in self.status()["workers"] if each["quarantined"]]

        self.assertEqual(wait_for(count_and_name_quarantined, "a quarantine"), ["wrong"])

    def test_a_restart_is_no_escape_from_quarantine(self):
        self.serve()
        first = self.start("work", "--threads", 1)
        self.run_ok("quarantine", wait_for(lambda: self.status()["workers"], "the worker")[0]["name"])
        first.stop()
        second = self.start("work", "--threads", 2)
        wait_for(lambda: "is quarantined" in second.log(), "the new process to be turned away")
        self.run_ok("quarantine", f"{socket.gethostname()}-{second.popen.pid}", "--lift")
        self.assertEqual(self.run_ok("wait", self.submit(8)), KNOWN[8])


class AuditTest(SystemTest):
    def test_a_ledger_that_was_tampered_with_fails(self):
        self.serve()
        self.work("honest")
        campaign = self.submit(18, "--chunk", 870)
        count = self.run_ok("wait", campaign)
        text = self.run_ok("export", campaign)
        header, result, end = text.splitlines()
        self.assertEqual(self.run_ok("audit", self.write("ledger", text)), count)
        wrong = str(int(count) + 8)
        for code, cause, lines in [
            (1, "cut short", [header, result]),
            (1, "counts work twice", [header, result, result, end]),
            (1, "work is missing", [header, sealed('{"end": {}}')]),
            (1, "not the answer in the header", [header, sealed(result.replace(count, wrong)), end]),
            (1, "is WRONG", [sealed(text.replace(count, wrong))]),
            (1, "line 1: it is DAMAGED", [text.replace(count, wrong)]),
            (2, "upgrade nqueens", [sealed(text.replace('"version":5', '"version":6'))]),
            (2, "line 2", [header, "{" * 100_000, end]),
        ]:
            self.assert_refused(code, cause, "audit", self.write("ledger", "\n".join(lines)))

    def test_part_of_a_published_chunk_file(self):
        # The sums are ColorSplit's.
        for ending in ["\n", "\r\n"]:
            chunks = self.write("chunks", f"4071 2488 12 ok{ending}4065 2665728 80 ok{ending}")
            found = json.loads(self.run_ok("audit", chunks, "-n", 25, "--json"))
            self.assertEqual(
                (found["count"], found["complete"], found["recounted"]), ("2668216", False, 2))
        self.assert_refused(2, "-n", "audit", chunks)
        self.assert_refused(1, "is WRONG", "audit", self.write("x", "4071 2480 1 ok"), "-n", 25)
        self.assert_refused(1, "twice", "audit", self.write("x", "4071 2488 1 ok\n" * 2), "-n", 25)

    def test_a_whole_chunk_file_must_have_the_right_sum(self):
        def audit(total):
            lines = "".join(f"{chunk} {total if chunk == 9 else 0} 1 ok\n" for chunk in range(4096))
            return "audit", self.write("chunks", lines), "-n", 12, "--sample", 0

        self.assertEqual(self.run_ok(*audit(14200)), "14200")
        self.assert_refused(1, "DIFFERS", *audit(14208))
