"""The stored results of a finished count of N=30, with the real forms and made-up numbers."""

import contextlib
import json
import sqlite3
import zlib

WORKERS = 1000
# An audit refuses a total that is far from this.
PLAUSIBLE = 33755 * 10**16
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
    counts = {7 * 961 + section: (PLAUSIBLE // results // 128 + section) * 8 for section in range(16)}
    each = sum(counts.values())
    sections = b"".join(bytes([128 + section % 128, section // 128]) for section in counts)
    subtotals = field(1, sections) + b"".join(field(2, b"%d" % count) for count in counts.values())

    def rows():
        for row in range(results):
            turn, worker = divmod(row, WORKERS)
            index = worker * (results // WORKERS) + turn
            yield 0, worker, turn, batch(key(index, results), key(index + 1, results)), each, worker, subtotals
        for part, count in enumerate(SYMMETRIC, 1):
            yield part, WORKERS, part, batch(b"", b"\xff"), count, 0, b""

    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.executemany(
            "INSERT INTO workers VALUES (?1 + 1, 'node' || ?1, 'cpu (64 threads, AVX2)', '0.2.0+0123456789ab', 0, '', 0, '', '', '', '',"
            " 'AMD EPYC 9654 96-Core Processor', 64)",
            ([worker] for worker in range(WORKERS)))
        database.executemany(
            "INSERT INTO results VALUES (NULL, 1, ?, ?, ?, ?, ?, ? + 1, 'stems', 30.123456789, 'unchecked', ?,"
            " 1800000000, 1927.123456789, 0, x'')", rows())
        database.execute("DELETE FROM subproblems")
        database.execute(
            "UPDATE campaigns SET state = 'done', progress = 1, sums = ?",
            [" ".join(map(str, [each * results, *SYMMETRIC]))])
    return each * results


def sealed(line):
    start = json.dumps(line, separators=",:")[:-1]
    return f'{start},"crc":"{zlib.crc32(start.replace(" ", "").encode()):08x}"}}'


def split_into_shards(ledger, folder):
    """Each worker's results become a shard's ledger. Returns their paths."""
    paths = [f"{folder}/{shard}.ledger" for shard in range(WORKERS)]
    lengths = [0] * WORKERS
    with open(ledger) as lines, contextlib.ExitStack() as stack:
        header = json.loads(next(lines))["ledger"]
        header["campaign"]["state"] = "CAMPAIGN_STATE_RUNNING"
        files = [stack.enter_context(open(path, "w")) for path in paths]
        for shard, file in enumerate(files):
            print(sealed({"ledger": {**header, "shard": {"index": shard, "shards": WORKERS}}}), file=file)
        for row, line in enumerate(line for line in lines if line.startswith('{"result"')):
            files[row % WORKERS].write(line)
            lengths[row % WORKERS] += 1
        for length, file in zip(lengths, files):
            print(sealed({"end": {"results": length}}), file=file)
    return paths
