"""Counts the solutions of the N-Queens problem exactly, here or on a fleet."""

import pkgutil

from ._client import Campaign, Client
from ._ledgers import audit, merge, report
from ._local import Estimate, count, estimate, solutions
from ._program import Error, InputError, Timeout
from ._program import version as _version
from ._progress import Progress

__all__ = [
    "Campaign", "Client", "Error", "Estimate", "InputError", "Progress", "Timeout", "audit", "count",
    "estimate", "merge", "report", "solutions",
]

# Stubs that are generated from the .proto files live in nqueens.v1, in some other folder.
__path__ = pkgutil.extend_path(__path__, __name__)


def __getattr__(name: str) -> str:
    if name == "__version__":
        return _version()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
