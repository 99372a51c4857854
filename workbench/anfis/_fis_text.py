r"""Names inside a .fis file.

The format has no escapes, and its readers split lines at signs such as ``=`` and ``#``. Those few
characters are therefore written as ``\uXXXX``, which every reader takes for part of the name.
"""

import re

_BREAKS_A_LINE = re.compile(r"['=#\[\]\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]|/(?=/)|\\(?=u)")
_ESCAPED = re.compile(r"\\u([0-9a-f]{4})")


def quote(name: str) -> str:
    r"""A name as a .fis string.

    >>> print(quote("压力 a=b"))
    '压力 a\u003db'
    """
    return "'" + _BREAKS_A_LINE.sub(lambda found: f"\\u{ord(found[0]):04x}", name) + "'"


def unquote(text: str) -> str:
    """The name in a .fis string, with or without its quotes."""
    if len(text) > 1 and text[0] == text[-1] == "'":
        text = text[1:-1].replace("''", "'")
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
