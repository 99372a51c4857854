"""The sizes past which a model or a file is refused, and those at which training changes course."""

MAX_INPUTS = 500
MAX_OUTPUTS = 50
MAX_TERMS = 100
"""Of one input on a grid."""
MAX_ALL_TERMS = 8_192
"""Of all inputs together."""
MAX_RULES = 1_024
MAX_COEFFICIENTS = 6_144
"""Consequent coefficients of one output: the unknowns of its least-squares solve."""
MAX_EPOCHS = 1_000_000
MAX_MAGNITUDE = 1e100
"""Of a training value, so that its square is still a number."""

MAX_FIS_BYTES = 20 * 2**20
MAX_FIS_LINES = 200_000
MAX_MODEL_BYTES = 500 * 2**20
MAX_MODEL_ITEMS = 1_000_000
"""JSON values in a saved model, which bounds the memory that parsing it takes."""

AUTO_RULES = 128
AUTO_COEFFICIENTS = 640
"""A partition that is chosen automatically stays within these two."""
SAMPLE_ROWS = 4_000
"""The memberships are learnt on at most this many rows. The last solve uses every row."""
CHUNK_CELLS = 2**19
"""Long tables are worked through in blocks of about this many numbers, which fit in the cache."""
