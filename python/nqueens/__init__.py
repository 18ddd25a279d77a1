"""Counts the solutions of the N-Queens problem exactly, here or on a fleet."""

import importlib.metadata
import pkgutil

from ._client import Campaign, Client
from ._local import Estimate, count, estimate, solutions
from ._program import Error, InputError
from ._progress import Progress

__all__ = [
    "Campaign", "Client", "Error", "Estimate", "InputError", "Progress", "count", "estimate",
    "solutions",
]
__version__ = importlib.metadata.version("nqueens")

# Stubs that are generated from the .proto files live in nqueens.v1, in some other folder.
__path__ = pkgutil.extend_path(__path__, __name__)
