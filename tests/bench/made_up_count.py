"""The stored results of a finished count of N=30, with the real forms and made-up numbers."""

import contextlib
import json
import sqlite3

WORKERS = 1000
SUBTOTALS = {7 * 961 + section: 10**13 + 8 * section for section in range(16)}
# An audit refuses any other counts of the symmetric solutions.
SYMMETRIC = [14589438024, 0]


def field(number, payload):
    """Of a protocol buffer: bytes, fewer than 128."""
    return bytes([8 * number + 2, len(payload)]) + payload


def batch(begin, end):
    return field(1, field(1, begin) + field(2, end))


def key(index, results):
    if index in (0, results):
        return bytes([16 if index else 0]) + bytes(9)
    place = (index << 32) // results
    central = (place >> 15) % (1 << 14) << 8
    return bytes([4 + (place >> 29)]) + central.to_bytes(4, "big") + (place % (1 << 15)).to_bytes(2, "big") + bytes(3)


def finish_campaign(path, results):
    """Of a database with one new campaign. Each worker has a stretch of the line, and they report by turns."""
    each = sum(SUBTOTALS.values())
    sections = b"".join(bytes([128 + section % 128, section // 128]) for section in SUBTOTALS)
    subtotals = field(1, sections) + b"".join(field(2, b"%d" % count) for count in SUBTOTALS.values())

    def rows():
        for row in range(results):
            turn, worker = divmod(row, WORKERS)
            index = worker * (results // WORKERS) + turn
            yield 0, worker, turn, batch(key(index, results), key(index + 1, results)), each, worker, subtotals
        for part, count in enumerate(SYMMETRIC, 1):
            yield part, WORKERS, part, batch(b"", b"\xff"), count, 0, b""

    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executemany(
            "INSERT INTO workers VALUES (?1 + 1, 'node' || ?1, 'cpu (64 threads, AVX2)', '0.2.0+0123456789ab', 0, '', 0, '', '', '', '')",
            ([worker] for worker in range(WORKERS)))
        database.executemany(
            "INSERT INTO results VALUES (NULL, 1, ?, ?, ?, ?, ?, ? + 1, 'stems', 30.123456789, 'unchecked', ?)", rows())
        database.execute("DELETE FROM subproblems")
        database.execute(
            "UPDATE campaigns SET state = 'done', progress = 1, sums = ?",
            [" ".join(map(str, [each * results, *SYMMETRIC]))])
    return each * results


def split_into_shards(ledger, folder):
    """Each worker's results become a shard's ledger. Returns their paths."""
    paths = [f"{folder}/{shard}.ledger" for shard in range(WORKERS)]
    lengths = [0] * WORKERS
    with open(ledger) as lines, contextlib.ExitStack() as stack:
        header = json.loads(next(lines))["ledger"]
        header["campaign"]["state"] = "CAMPAIGN_STATE_RUNNING"
        files = [stack.enter_context(open(path, "w")) for path in paths]
        for shard, file in enumerate(files):
            print(json.dumps({"ledger": {**header, "shard": {"index": shard, "shards": WORKERS}}}), file=file)
        for row, line in enumerate(line for line in lines if line.startswith('{"result"')):
            files[row % WORKERS].write(line)
            lengths[row % WORKERS] += 1
        for length, file in zip(lengths, files):
            print(json.dumps({"end": {"results": length}}), file=file)
    return paths
