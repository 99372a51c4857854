"""``workbench reproduce``."""

from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from workbench.cli._terminal import progress_bars, say, show_table
from workbench.errors import WorkError


def reproduce(
    cases: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A folder of cases. Default: those that ship."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the ledger to a new CSV file.")
    ] = None,
) -> None:
    """Run the papers' cases, and print each published figure beside ours."""
    import pandas as pd

    from workbench.kinds import find_kind
    from workbench.lab import EXAMPLES, ledger, new_file
    from workbench.tables import write_csv

    with progress_bars() as steps:
        entries = ledger.reproduce(cases or EXAMPLES, find_kind, steps)
    for paper in dict.fromkeys(entry.paper for entry in entries):
        own = [entry for entry in entries if entry.paper == paper]
        notes = list(dict.fromkeys(entry.reason for entry in own if entry.reason))
        marks = {note: f" [{number}]" for number, note in enumerate(notes, start=1)}
        rows = [(e.figure, e.published, e.ours, e.verdict + marks.get(e.reason, "")) for e in own]
        show_table([paper, "published", "ours", "verdict"], rows)
        say("".join(f"{mark} {note}\n" for note, mark in marks.items()))
    counts = Counter(entry.verdict for entry in entries)
    say(f"{len(entries)} figures. " + ", ".join(f"{v}: {n}" for v, n in counts.most_common()) + ".")
    if out:
        with new_file(out) as draft:
            write_csv(pd.DataFrame(entries), draft)
    if unexpected := [entry.figure for entry in entries if entry.verdict == "unexpected"]:
        raise WorkError(f"unexpected differences: {'; '.join(unexpected)}.")
