"""Campaigns on a coordinator."""

from __future__ import annotations

import json
from typing import Any, Callable, Iterable

from ._program import Error, File, Square, Status, board_words, flags, run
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
        submitted = json.loads(self._run(["submit", "--json", *words]))
        return Campaign(self, submitted["id"], submitted.get("uid", ""))

    def campaign(self, id: int) -> Campaign:
        return Campaign(self, id)

    def campaigns(self) -> list[Campaign]:
        listed = json.loads(self._run(["status", "--json"]))["campaigns"]
        return [Campaign(self, each["id"], each.get("uid", "")) for each in listed]

    def _run(self, words: list[str], watch: Callable[[Status], None] | None = None) -> str:
        return run(words + self._flags, watch, self._environment)


class Campaign:
    def __init__(self, client: Client, id: int, uid: str | None = None) -> None:
        self._client = client
        self._uid = uid
        self.id = id

    def __repr__(self) -> str:
        return f"<nqueens.Campaign {self.id}>"

    def wait(self, *, progress: Progress = None) -> int:
        """Returns the count. An interruption ends only the waiting."""
        with watching(progress) as watch:
            return int(self._own(self._command("wait", "--json", watch=watch))["count"])

    def status(self) -> dict[str, Any]:
        """The fields of `status --json`, with `count` as an int."""
        return self._own(self._client._run(["status", "--json", str(self.id)]))

    def pause(self) -> None:
        self._command("pause")

    def resume(self) -> None:
        self._command("resume")

    def cancel(self) -> None:
        self._command("cancel")

    def export(self) -> str:
        """Its ledger."""
        return self._command("export")

    def _command(self, *words: str, watch: Callable[[Status], None] | None = None) -> str:
        self.status()
        return self._client._run([*words, str(self.id)], watch)

    def _own(self, text: str) -> dict[str, Any]:
        """After a backup is restored, another campaign may have the id."""
        status = json.loads(text)
        if self._uid is None:
            self._uid = status.get("uid", "")
        if status.get("uid", "") != self._uid:
            raise Error(f"campaign {self.id} is gone: the coordinator now has another database")
        return {**status, "count": int(status["count"])}
