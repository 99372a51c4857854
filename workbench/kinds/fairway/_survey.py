"""The steps of a fairway run, and what they found."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from workbench import fairway
from workbench._types import Floats, Ints
from workbench.errors import InputError, located
from workbench.kinds.fairway._schema import FairwayConfig
from workbench.kinds.fairway._sections import Sections
from workbench.lab import Steps

MEASURES = ("zadeh", "yager", "accident")


@dataclass(frozen=True, eq=False)
class Survey:
    """The risk along a fairway. `fit` and `intervals` are there if it rests on trials."""

    sections: Sections
    danger: fairway.Danger
    passage: fairway.Passage
    risk: fairway.Risk
    fit: fairway.Fit | None
    intervals: fairway.Intervals | None

    @classmethod
    def of(cls, config: FairwayConfig, steps: Steps) -> Self:
        """Read the sections, fit them if they come as trials, and assess them."""
        with located("key danger"):
            danger = fairway.Danger(abs(config.danger.onset), config.danger.spread)
        sections = Sections.read(config.sections)
        family = config.sections.distribution, config.sections.shapes
        fit, intervals = None, None
        try:
            if sections.samples is None:
                passage = fairway.Passage.from_moments(sections.mean, sections.std, *family)
            else:
                fit = fairway.fit_trials(
                    sections.samples,
                    *family,
                    seed=config.seed,
                    progress=steps("Fitting the trials"),
                )
                passage = fit.passage
                intervals = fairway.bootstrap(
                    fit,
                    danger,
                    sections.border,
                    resamples=config.bootstrap.resamples,
                    confidence=config.bootstrap.confidence,
                    seed=config.seed,
                    progress=steps("Bootstrapping"),
                )
            risk = fairway.assess(passage, danger, sections.border)
        except fairway.TrialsError as error:
            assert config.sections.trials is not None
            place = f"{config.sections.trials.file}, {sections.places.name(error.section)}"
            raise InputError(f"{place}: {error.cause}") from None
        except InputError as error:
            raise InputError(f"key sections.distribution: {error}") from None
        return cls(sections, danger, passage, risk, fit, intervals)

    @cached_property
    def sign(self) -> Floats:
        """What turns a distance measured outwards into one where port is negative."""
        return np.where(self.sections.places.port, -1.0, 1.0)

    @cached_property
    def trials(self) -> Ints:
        """Each row's number of trials."""
        return np.array([len(sample) for sample in self.sections.samples or ()], dtype=np.intp)

    @cached_property
    def order(self) -> Ints:
        """The rows from the most dangerous down, by Zadeh's probability."""
        return np.lexsort([-self.risk.accident, -self.risk.zadeh])

    @cached_property
    def table(self) -> pd.DataFrame:
        """sections.csv."""
        sections = self.sections
        columns = {
            "section": sections.places.names,
            "side": np.where(sections.places.port, "port", "starboard"),
            **{measure: getattr(self.risk, measure) for measure in MEASURES},
            "mean": self.sign * sections.mean,
            "std": sections.std,
            "border": self.sign * sections.border,
            "peak": self.sign * fairway.danger_peak(self.passage, self.danger),
        }
        if self.fit and self.intervals:
            for measure in MEASURES:
                columns[f"{measure}_low"] = getattr(self.intervals.low, measure)
                columns[f"{measure}_high"] = getattr(self.intervals.high, measure)
            columns |= {"trials": self.trials, "ks": self.fit.ks, "p_value": self.fit.p_value}
        if self.passage.distribution != "norm":
            columns |= {"loc": self.passage.loc, "scale": self.passage.scale}
            columns |= {f"shape_{i}": shape for i, shape in enumerate(self.passage.shapes.T, 1)}
        return pd.DataFrame(columns)
