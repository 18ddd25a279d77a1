"""Campaigns on a coordinator."""

from __future__ import annotations

import json
from typing import Any, Callable, Iterable

from ._program import File, Square, Status, board_words, flags, run
from ._progress import Progress, watching


class Client:
    """What is left out comes from the command line's variables and defaults."""

    def __init__(
        self, server: str | None = None, *, tls_ca: File | None = None, token: str | None = None,
        token_file: File | None = None, insecure: bool = False,
    ) -> None:
        self._flags = flags(server=server, tls_ca=tls_ca, token_file=token_file, insecure=insecure)
        # Other users can read a command line.
        self._environment = {} if token is None else {"NQUEENS_TOKEN": token, "NQUEENS_TOKEN_FILE": ""}

    def submit(
        self, n: int | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
        board: File | None = None, unique: bool = False, cut: str | None = None,
        verify: float | None = None, priority: int | None = None,
    ) -> Campaign:
        words = board_words(n, queens, blocks, board) + flags(
            unique=unique, cut=cut, verify=verify, priority=priority)
        return Campaign(self, int(self._run(["submit", *words])))

    def campaign(self, id: int) -> Campaign:
        return Campaign(self, id)

    def campaigns(self) -> list[Campaign]:
        listed = json.loads(self._run(["status", "--json"]))["campaigns"]
        return [Campaign(self, each["id"]) for each in listed]

    def _run(self, words: list[str], watch: Callable[[Status], None] | None = None) -> str:
        return run(words + self._flags, watch, self._environment)


class Campaign:
    def __init__(self, client: Client, id: int) -> None:
        self._client = client
        self.id = id

    def __repr__(self) -> str:
        return f"<nqueens.Campaign {self.id}>"

    def wait(self, *, progress: Progress = None) -> int:
        """Returns the count. An interruption ends only the waiting."""
        with watching(progress) as watch:
            return int(json.loads(self._client._run(["wait", "--json", str(self.id)], watch))["count"])

    def status(self) -> dict[str, Any]:
        """The fields of `status --json`, with `count` as an int."""
        status = json.loads(self._client._run(["status", "--json", str(self.id)]))
        return {**status, "count": int(status["count"])}

    def pause(self) -> None:
        self._client._run(["pause", str(self.id)])

    def resume(self) -> None:
        self._client._run(["resume", str(self.id)])

    def cancel(self) -> None:
        self._client._run(["cancel", str(self.id)])

    def export(self) -> str:
        """Its ledger."""
        return self._client._run(["export", str(self.id)])
