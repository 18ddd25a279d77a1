"""Campaigns on a coordinator."""

from __future__ import annotations

import json
from typing import Any, Callable, Iterable

from ._program import Command, Error, Status, run
from ._progress import Progress, watching
from ._words import Board, File, Files, Sizes, Square, Symbols, answer_in, asking, flags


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
        self, n: Sizes | None = None, *, queens: Iterable[Square] = (), blocks: Iterable[Square] = (),
        board: Board | None = None, symbols: Symbols | None = None, layout: str | None = None, origin: int | None = None,
        unique: bool = False, three_d: bool = False, unordered: bool = False, first_square: Square | None = None,
        by_column: bool = False, by_square: bool = False, fixed_by: str | None = None, method: str | None = None,
        cut: str | None = None, chunk: int | None = None, row_set: int | None = None, white_rows: int | None = None,
        verify: float | None = None, priority: int | None = None, from_ledgers: Files = (), without: Files = (),
    ) -> Any:
        """A Campaign; for a range, or a file of several boards, a list of them."""
        options = dict(locals(), json=True)
        del options["self"]
        submitted = json.loads(self._run(asking("submit", **options)))
        return list(map(self._campaign_of, submitted)) if isinstance(submitted, list) else self._campaign_of(submitted)

    def campaign(self, id: int) -> Campaign:
        return Campaign(self, id)

    def campaigns(self) -> list[Campaign]:
        return list(map(self._campaign_of, json.loads(self._run(Command(["status", "--json"])))["campaigns"]))

    def _campaign_of(self, status: Status) -> Campaign:
        return Campaign(self, status["id"], status.get("uid", ""))

    def _run(self, command: Command, watch: Callable[[Status], None] | None = None, timeout: float | None = None) -> str:
        return run(Command(command.words + self._flags, command.input, self._environment), watch, timeout)


class Campaign:
    def __init__(self, client: Client, id: int, uid: str | None = None) -> None:
        self._client = client
        self._uid = uid
        self.id = id

    def __repr__(self) -> str:
        return f"<nqueens.Campaign {self.id}>"

    def wait(self, *, progress: Progress = None, timeout: float | None = None) -> Any:
        """Returns what `count` would. An interruption or a timeout ends only the waiting."""
        with watching(progress) as watch:
            return answer_in(self._own(self._command("wait", "--json", watch=watch, timeout=timeout)))

    def status(self) -> dict[str, Any]:
        """The fields of `status --json`, with `count` as an int."""
        status = self._own(self._client._run(Command(["status", "--json", str(self.id)])))
        return {**status, "count": int(status["count"])}

    def pause(self) -> None:
        self._command("pause")

    def resume(self) -> None:
        self._command("resume")

    def cancel(self) -> None:
        self._command("cancel")

    def export(self) -> str:
        """Its ledger."""
        return self._command("export")

    def _command(self, *words: str, watch: Callable[[Status], None] | None = None, timeout: float | None = None) -> str:
        self.status()
        return self._client._run(Command([*words, str(self.id)]), watch, timeout)

    def _own(self, text: str) -> dict[str, Any]:
        """After a backup is restored, another campaign may have the id."""
        status = dict(json.loads(text))
        if self._uid is None:
            self._uid = status.get("uid", "")
        if status.get("uid", "") != self._uid:
            raise Error(f"campaign {self.id} is gone: the coordinator now has another database")
        return status
