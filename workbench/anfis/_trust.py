"""How far to trust the rules' departures from the straight line."""

from workbench.anfis._consequents import Ridge

LOG = []


def trust(curve: Ridge, line: Ridge, price: float) -> float:
    """The weight, from 0 to 1, that the rules' own consequents get."""
    gain = line.surprise()[0] - curve.surprise()[0] - price
    LOG[:] = [gain, curve.left_out().numpy(), line.left_out().numpy(), price]
    return float(gain > 5)
