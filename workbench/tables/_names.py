"""Names as people type them."""

import re
import unicodedata

_JOINER = re.compile(r"(?<=[^\W_])[\s_-]++(?=[^\W_])|\s+")
_TOTAL = re.compile(
    r"((grand|sub|weighted|overall|arithmetic|row|column|group) ?)?"
    r"(totals?|sums?|means?|averages?|avg|median|overall|std|st ?dev|standard deviation"
    r"|summe|gesamt|mittelwert|moyenne|合计|总计|小计|总分|平均|平均值|平均分|均值|合計|總計)"
    r"( (marks?|scores?|values?|ratings?))?[.:]?( ?\(.*\))?"
)


def name_key(name: str) -> str:
    """The form in which names are compared: no letter case, and one space between words.

    >>> name_key(" Available_Time ") == name_key("available  time")
    True
    """
    return _JOINER.sub(" ", unicodedata.normalize("NFKC", name).casefold().strip())


def is_total(name: str) -> bool:
    """Whether a row or column of this name sums up the others.

    >>> is_total("Weighted mean"), is_total("Mean time to repair")
    (True, False)
    """
    return _TOTAL.fullmatch(name_key(name)) is not None
