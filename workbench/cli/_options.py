"""Options that several commands share."""

from typing import Annotated, Literal

import typer

Sheet = Annotated[
    str | None, typer.Option(metavar="NAME", help="A workbook's sheet, by name or number.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="A text file's encoding. Default: detected.")
]
Decimal = Annotated[
    Literal[".", ","] | None,
    typer.Option(metavar="MARK", help='The decimal mark, "." or ",". Default: inferred.'),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")]
