"""Semiparametric discrete choice models for bundles, by way of the `bundlesim` command.

A keyword argument that a function does not name is a flag of the command: `target_mcse=0.01` is
`--target-mcse 0.01`, and `recommended=True` is `--recommended`.
"""

from ._command import VERSION, BundlesimError, BundlesimWarning, command_path
from ._estimate import Fit, estimate
from ._results import Figure, Results, read_results
from ._studies import check, generate, reproduce, run

__version__ = VERSION
__all__ = [
    "BundlesimError",
    "BundlesimWarning",
    "Figure",
    "Fit",
    "Results",
    "check",
    "command_path",
    "estimate",
    "generate",
    "read_results",
    "reproduce",
    "run",
]
