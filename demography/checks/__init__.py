"""What is wrong or doubtful in a study's inputs, its results and its printed report."""

from demography.checks.auditing import audit
from demography.checks.errata import ledger

__all__ = ["audit", "ledger"]
