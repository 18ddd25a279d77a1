"""Makes and alters ledgers for the system tests."""

import json
import re
import zlib

from harness import SystemTest


class LedgerTest(SystemTest):
    def merged(self, n, cut, shards=4):
        """Returns the lines of a fresh ledger."""
        files = [self.folder / f"{n}-{cut}-{index}.part" for index in range(shards)]
        for index, file in enumerate(files):
            self.run_ok("count", n, "--cut", cut, "--threads", 1, "--shard", f"{index}/{shards}", "--ledger", file)
        ledger = self.folder / f"{n}-{cut}.merged"
        self.run_ok("merge", *files, "--ledger", ledger)
        return lines_of(ledger)

    def saved(self, lines, name="ledger"):
        return self.write(name, text_of(lines))


def sealed(text):
    """Gives each line the checksum that suits it, as a forger would."""
    def seal(line):
        start = re.sub(r', ?"crc": ?"\w+"', "", line)[:-1]
        return f'{start},"crc":"{zlib.crc32(start.replace(" ", "").encode()):08x}"}}\n'

    return "".join(map(seal, text.splitlines()))


def text_of(lines):
    return sealed("\n".join(map(json.dumps, lines)))


def lines_of(ledger):
    return [json.loads(line) for line in ledger.read_text().splitlines()]


def main_results(lines):
    results = [line["result"] for line in lines if "result" in line]
    return [result for result in results if result["part"] == 0 and result["run"]["count"] != "0"]


def add(result, amount):
    """Adds to a result's count, and to its largest subtotal."""
    result["run"]["count"] = str(int(result["run"]["count"]) + amount)
    if "subtotals" in result:
        counts = result["subtotals"]["counts"]
        place = counts.index(max(counts, key=int))
        counts[place] = str(int(counts[place]) + amount)
