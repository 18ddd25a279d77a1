"""Work moves between shards, fleets and single counts by way of their ledgers."""

import hashlib
import itertools
import json
import re
import shutil
import signal
import urllib.error
import urllib.request

from harness import KNOWN, ROOT, wait_for
from ledgers import LedgerTest, add, lines_of, main_results


class PoolingTest(LedgerTest):
    def shards(self, prefix, indexes, shards, *flags, n=14):
        files = [self.folder / f"{prefix}-{index}.ledger" for index in indexes]
        for index, file in zip(indexes, files):
            self.run_ok("count", n, "--threads", 1, "--shard", f"{index}/{shards}", "--ledger", file, *flags)
        return files

    def report(self, *files):
        return json.loads(self.run_ok("report", "--json", *files))

    def test_a_record_moves_from_shards_to_a_fleet_and_is_repaired(self):
        n, cut = 16, ("--cut", "clusters")
        files = self.shards("q", [0, 1, 2], 5, *cut, "--name", "cluster", n=n)
        bad, = self.shards("q", [3], 5, *cut, "--name", "rented", n=n)
        lines = lines_of(bad)
        add(main_results(lines)[0], 8)
        files.append(self.saved(lines, bad.name))
        self.assert_refused(1, "--array=4\n", "merge", *files)

        server = self.serve()
        campaign = self.submit(n, "--from", *files)
        self.assertAlmostEqual(self.status(campaign)["progress"], 0.8, delta=0.1)
        self.work("desktop")
        self.assertEqual(self.start("wait", campaign).finish()[0], 1)
        server.stop()
        fleet = self.write("fleet.ledger", self.run_ok("export", campaign, "--db", self.db))
        self.assert_refused(1, ", in shard 3/5; `nqueens quarantine rented`", "audit", fleet, "--sample", 1000)
        self.assert_refused(1, "--without rented", "audit", bad, "--sample", 1000)

        redo, first, second = (self.folder / name for name in ["redo.ledger", "first.ledger", "second.ledger"])
        self.assertEqual(self.run_ok("count", n, "--from", fleet, "--without", "rented", "--ledger", redo), KNOWN[n])
        self.assertEqual(self.report(redo)["coverage"], self.report(bad)["coverage"])
        self.assert_refused(1, "DISAGREE", "merge", fleet, redo)
        self.assertEqual(self.run_ok("merge", redo, *files, fleet, "--without", "rented", "--ledger", first), KNOWN[n])

        self.run_ok("count", n, "--cut", "transposed", "--verify", 100, "--ledger", second)
        self.assertEqual(self.run_ok("audit", first, second), KNOWN[n])
        report = self.report(first, second)
        self.assertEqual([report["count"], report["others"][0]["count"]], [KNOWN[n]] * 2)
        self.assertEqual({row["name"] for row in report["machines"]}, {"cluster", "desktop", None})
        self.assertAlmostEqual(sum(row["share"] for row in report["machines"]), 1)
        self.assertAlmostEqual(report["others"][0]["recounted_by_the_same_machine"], 1)
        runs = [run for line in lines_of(first)[1:-1] for run in [line["result"]["run"], *line["result"]["checks"]]]
        self.assertAlmostEqual(report["core_hours"] * 3600, sum(run["cpu_seconds"] for run in runs))
        self.assertTrue(all(run["cpu_seconds"] > 0 and run["worker"]["threads"] > 0 for run in runs))
        self.assertEqual(report["ended"], max(run["ended_at"] for run in runs))
        self.assertRegex(self.run_ok("report", first), hashlib.sha256(first.read_bytes()).hexdigest() + " .*first")

    def test_overlapping_dealings_are_counted_once_in_any_order(self):
        some, whole = self.shards("a", [0, 2], 3), self.shards("b", range(4), 4)
        for files in [(*some, *whole), (*whole, *some)]:
            merged = json.loads(self.run_ok("merge", "--json", *files))
            self.assertEqual(merged["count"], KNOWN[14])
            self.assertAlmostEqual(merged["set_aside_share"], self.report(*some)["coverage"], places=2)
        files, partial, rest = [*some, *whole[:2]], self.folder / "partial", self.folder / "rest"
        self.assertRegex(self.run_ok("merge", *files, "--partial", "--ledger", partial), "^PARTIAL")
        self.assertEqual(self.run_ok("count", 14, "--from", *files, "--ledger", rest), KNOWN[14])
        for order in itertools.islice(itertools.permutations([*files, rest]), 0, None, 17):
            self.assertEqual(self.run_ok("merge", *order), KNOWN[14])
        self.assertEqual(self.run_ok("merge", partial, rest), KNOWN[14])
        self.assertEqual(self.run_ok("count", 14, "--ledger", rest), KNOWN[14])
        self.assertEqual(self.run_ok("audit", rest), KNOWN[14])

    def test_a_stragglers_rest_is_dealt_to_as_many_machines_again(self):
        self.shards("q", [0, 1, 3], 4, "--cut", "clusters", n=16)
        for _ in range(2):
            for index in range(4):
                rest, = self.shards("rest", [index], 4, "--from", *self.folder.glob("*.ledger"), n=16)
                self.assertAlmostEqual(self.report(rest)["coverage"], 1 / 16, delta=0.03)
            self.assertEqual(self.run_ok("merge", *self.folder.glob("*.ledger")), KNOWN[16])
        self.assert_refused(2, "begun with --from", "count", 16, "--shard", "3/4", "--ledger", rest)

    def test_mistakes_are_refused(self):
        files = self.shards("q", [0], 2)
        self.assert_refused(2, "no machine 'nobody'", "merge", *files, "--without", "nobody")
        self.assert_refused(2, "of N=14 by families, not of N=13", "count", 13, "--from", *files)
        self.assert_refused(2, "not of N=14 by clusters", "count", 14, "--cut", "clusters", "--from", *files)
        self.assert_refused(2, "--from", "count", 14, "--without", "local")
        self.assert_refused(2, "No such file", "status", "--db", self.db)
        self.assertFalse(self.db.exists())

    def test_every_kind_of_count_can_be_submitted_from_its_ledgers(self):
        self.serve()
        self.work("finisher")
        for number, what in enumerate([("--unique",), ("--by-column",), ("--queen", "0,3"), ("--cut", "transposed")]):
            for indexes in [[1], [0, 1]]:
                files = self.shards(number, indexes, 2, *what, n=11)
                campaign = self.submit(11, *what, "--from", *files, verify=100)
                self.assertEqual(self.run_ok("wait", campaign), self.run_ok("count", 11, *what))
                exported = self.write("exported", self.run_ok("export", campaign))
                self.assertEqual({line["result"]["standing"] for line in lines_of(exported)[1:-1]
                                  if line["result"]["work"]["spans"]}, {"STANDING_CONFIRMED"})

    def test_earlier_releases_files_are_read_untouched_and_their_facts_are_unknown(self):
        for name, answer in [("schema-1.db", KNOWN[12]), ("schema-4.db", KNOWN[15])]:
            stored = shutil.copy(ROOT / "tests/fixtures" / name, self.db)
            self.assertEqual(self.status(1, "--db", stored)["count"], answer)
            report = self.report(self.write("ledger", self.run_ok("export", 1, "--db", stored)))
            self.assertEqual([report[name] for name in ["count", "began", "core_hours"]], [answer, None, None])
            self.assertEqual(self.db.read_bytes(), (ROOT / "tests/fixtures" / name).read_bytes())
        old = ROOT / "tests/fixtures/shard-0.jsonl"
        self.assertRegex(self.run_ok("report", old), "Core-hours +unknown")
        self.assertEqual(self.run_ok("count", 14, "--from", old), KNOWN[14])

    def test_a_flipped_bit_anywhere_is_named_or_harmless(self):
        files = self.shards("q", [0, 1], 2, "--block", "0,0", n=9)
        answer, sound = self.run_ok("merge", *files), files[0].read_bytes()
        for place in range(0, len(sound) - 1, len(sound) // 100):
            files[0].write_bytes(sound[:place] + bytes([sound[place] ^ 1 << place % 7]) + sound[place + 1:])
            merge = self.start("merge", *files)
            if merge.finish() != (0, answer + "\n"):
                self.assertIn(f"line {sound[:place].count(10) + 1}: ", merge.log())

    def test_the_page_reports_on_departed_workers_and_gives_the_ledger_to_operators(self):
        tokens = {role: self.write(role, role * 8) for role in ["operator", "worker"]}
        server = self.serve("--http", "127.0.0.1:0", "--lease-seconds", 1,
                            *(word for role, file in tokens.items() for word in [f"--{role}-token-file", file]))
        self.env["NQUEENS_TOKEN_FILE"] = str(tokens["operator"])
        worker = self.work("<departed>")
        self.run_ok("wait", self.submit(12))
        worker.stop(signal.SIGKILL)
        wait_for(lambda: "is lost" in server.log(), "the loss to be logged")

        def fetch(path):
            url = re.search(r"http://\S+", server.log()).group()
            return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{url}/{path}").read().decode()

        page = fetch("?token=" + "worker" * 8)
        self.assertRegex(page, "(?s)Core-hours.*&lt;departed&gt;")
        self.assertNotIn("ledger/", page)
        with self.assertRaisesRegex(urllib.error.HTTPError, "403"):
            fetch("ledger/1?token=" + "worker" * 8)
        link = re.search(r'href="(ledger/.*?)"', fetch("?token=" + "operator" * 8)).group(1)
        self.assertEqual(fetch(link).strip(), self.run_ok("export", 1))

    def test_estimate_plans_shards(self):
        plan = json.loads(self.run_ok("estimate", 16, "--threads", 1, "--memory", "64M", "--hours", 1, "--json"))
        self.assertEqual([plan[name] for name in ["cut", "memory_bytes", "shards"]], ["families", 64 << 20, 1])
        self.assertAlmostEqual(plan["core_hours"] * 3600, plan["seconds"])
        self.assertAlmostEqual(plan["monte_carlo"]["solutions"] / int(KNOWN[16]), 1, delta=0.03)
