"""The process that `_workbook` starts: a spreadsheet file in, JSON lines out.

The first line is a status and each further line a row of text. A reader that runs past a limit
just fails. It imports nothing of the workbench, so that it starts quickly.
"""

import datetime
import io
import json
import math
import re
import struct
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetVisibleEnum

# Calamine gives an error value, or a formula never calculated, as an empty cell. That would pass
# for a skipped mark, so such cells are turned into text first.
_HIDDEN_CELLS = {
    re.compile(rb'(<c [^<>]*?)t="e"'): rb'\1t="str"',
    re.compile(rb'(<c r="\w+")(?: s="\d+")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'): (
        rb'\1 t="str"><v>=\2</v></c>'
    ),
    re.compile(rb'string-value="" calcext:value-type="error"'): rb'string-value="#ERROR"',
}
# An xls formula record keeps its result in eight bytes, with room for no text but for infinity.
_XLS_ERROR = re.compile(rb"(\x06\x00.[\x00-\x20].{6})\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL)


def _with_errors_shown(content: bytes) -> bytes:
    if not content.startswith(b"PK"):
        return _XLS_ERROR.sub(lambda record: record[1] + struct.pack("<d", math.inf), content)
    shown = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(shown, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            for pattern, replacement in _HIDDEN_CELLS.items() if name.endswith(".xml") else ():
                part = pattern.sub(replacement, part)
            target.writestr(name, part)
    return shown.getvalue()


def _text(value: object) -> str:
    if isinstance(value, float):
        return "#ERROR" if value == math.inf else repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def _candidates(book: CalamineWorkbook, sheet: str | int | None) -> list[str]:
    names = book.sheet_names
    if sheet is None:
        shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        return [name for name in shown if book.get_sheet_by_name(name).start] or names[:1]
    wanted = str(sheet).strip().casefold()
    named = [name for name in names if name.strip().casefold() == wanted]
    numbered = [name for number, name in enumerate(names, start=1) if str(number) == wanted]
    return numbered if isinstance(sheet, int) and numbered else named or numbered


def _lines(content: bytes, sheet: str | int | None) -> Iterator[object]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_shown(content)))
        names = _candidates(book, sheet)
        chosen = book.get_sheet_by_name(names[0]) if len(names) == 1 else None
    except Exception as error:  # each format and each kind of damage has an error of its own
        if isinstance(error, MemoryError) or "limit exceeded" in str(error):
            raise
        yield {"damaged": True}
        return
    if chosen is None:
        yield {"choices": names or book.sheet_names}
        return
    yield {}
    for row in chosen.to_python(skip_empty_area=False):
        yield [_text(value) for value in row]


def _main() -> None:
    request = json.loads(sys.argv[1])
    with suppress(ImportError, ValueError, OSError):  # not every system can cap memory
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    written = 0
    for line in _lines(sys.stdin.buffer.read(), request["sheet"]):
        written += sys.stdout.write(json.dumps(line, separators=(",", ":")) + "\n")
        if written > request["output"]:
            sys.exit(1)


if __name__ == "__main__":
    _main()
