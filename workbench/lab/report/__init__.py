"""The report page, and the blocks that kinds fill it with."""

from workbench.lab.report._blocks import Block, Chapter, Chart, Listing
from workbench.lab.report._charts import COLOURS, GREY, label
from workbench.lab.report._page import render_page

__all__ = ["COLOURS", "GREY", "Block", "Chapter", "Chart", "Listing", "label", "render_page"]
