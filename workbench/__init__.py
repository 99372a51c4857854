"""A workbench for fuzzy human-reliability and risk decisions."""
