"""A report's own figures: reading them, and setting them beside ours."""

from demography.printed.comparison import ledger_summary

__all__ = ["ledger_summary"]
