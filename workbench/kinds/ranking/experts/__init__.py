"""The [experts] section of a config, and its step. Other kinds use it too."""

from workbench.kinds.ranking.experts._panel import ExpertPanel, weigh_experts
from workbench.kinds.ranking.experts._section import ExpertsSection

__all__ = ["ExpertPanel", "ExpertsSection", "weigh_experts"]
