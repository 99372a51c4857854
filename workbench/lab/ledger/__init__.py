"""The papers' published figures beside ours."""

from workbench.lab.ledger._verdicts import Entry, reproduce

__all__ = ["Entry", "reproduce"]
