"""The fuzzy sets that all methods share: one shape, one variable, one set of defuzzifiers."""

from workbench.fuzzy._defuzzifiers import centre_of_area, centroid, weighted_mean
from workbench.fuzzy._trapezoid import Trapezoid
from workbench.fuzzy._variable import LinguisticVariable

__all__ = ["LinguisticVariable", "Trapezoid", "centre_of_area", "centroid", "weighted_mean"]
