"""Numbers and settings inside sentences."""

from collections.abc import Mapping

import numpy as np

from workbench.errors import listed
from workbench.lab.report._page import format_cell


def number(value: object) -> str:
    """A setting or a result, short.

    >>> number(0.000123456), number(27), number(True)
    ('0.0001235', '27', 'true')
    """
    return str(value).lower() if isinstance(value, bool | np.bool_) else format_cell(value)


def spelt_out(values: Mapping[str, object]) -> str:
    """Some keys with their values.

    >>> spelt_out({"anfis.terms": 2, "anfis.training": "jang"})
    'anfis.terms = 2, anfis.training = jang'
    """
    return listed((f"{key} = {number(value)}" for key, value in values.items()), most=6)
