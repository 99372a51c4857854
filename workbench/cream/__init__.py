"""Fuzzy CREAM: from experts' marks of the performance conditions to a human error probability."""

from workbench.cream._conditions import Condition, Effect, Interaction, Level
from workbench.cream._model import Cream
from workbench.cream._panel import Panel

__all__ = ["Condition", "Cream", "Effect", "Interaction", "Level", "Panel"]
