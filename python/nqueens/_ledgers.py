"""Reads the ledgers of counts. Arguments mean what the command line's flags do."""

from __future__ import annotations

import json
from typing import Any

from ._program import Command, run
from ._words import File, Files, answer_in, flags, paths


def fields_of(verb: str, files: Files, timeout: float | None = None, **options: object) -> dict[str, Any]:
    return dict(json.loads(run(Command([verb, *paths(files), *flags(**options, json=True)]), timeout=timeout)))


def merge(ledgers: Files, *, ledger: File | None = None, without: Files = ()) -> Any:
    """The answer that some ledgers add up to, as `count` gives it. Raises Error if work is missing."""
    return answer_in(fields_of("merge", ledgers, ledger=ledger, without=without))


def audit(
    ledger: File, second: File | None = None, *, sample: int | None = None, sample_seconds: float | None = None,
    seed: int | None = None, recount: bool = False, by_color: bool = False, kernel: str | None = None,
    threads: int | None = None, gpus: str | None = None, timeout: float | None = None,
) -> dict[str, Any]:
    """The fields of `audit --json`, with `count` as an int. Raises Error unless all holds."""
    found = fields_of(
        "audit", [ledger] if second is None else [ledger, second], timeout, sample=sample, sample_seconds=sample_seconds,
        seed=seed, recount=recount, by_color=by_color, kernel=kernel, threads=threads, gpus=gpus)
    return {**found, "count": int(found["count"])}


def report(ledgers: Files, *, without: Files = ()) -> dict[str, Any]:
    """The fields of `report --json`: who counted what, when, and for how long."""
    return fields_of("report", ledgers, without=without)
