"""What a fairway run says: its answer, its warnings and result.json."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workbench._types import Bools
from workbench.kinds.fairway._survey import MEASURES, Survey

FEW_TRIALS = 20
POOR_FIT = 0.01


def answer(survey: Survey) -> str:
    """Where danger is likeliest, and where an accident is."""
    places, risk = survey.sections.places, survey.risk
    dangerous, accident = int(survey.order[0]), int(risk.accident.argmax())
    where = "there too" if accident == dangerous else f"in {places.name(accident)}"
    return (
        f"A dangerous situation is likeliest in {places.name(dangerous)}: "
        f"{_with_interval(survey, 'zadeh', dangerous)} after Zadeh, and "
        f"{risk.yager[dangerous]:.3g} after Yager. An accident is likeliest {where}: "
        f"{_with_interval(survey, 'accident', accident)} per passage."
    )


def _with_interval(survey: Survey, measure: str, row: int) -> str:
    estimate = f"{getattr(survey.risk, measure)[row]:.3g}"
    if (found := survey.intervals) is None:
        return estimate
    low, high = (getattr(end, measure)[row] for end in (found.low, found.high))
    return f"{estimate} ({100 * found.confidence:g}% interval {low:.2g} to {high:.2g})"


def values(survey: Survey) -> dict[str, Any]:
    """The content of result.json."""
    table, intervals = survey.table, survey.intervals
    worst = {}
    for measure in MEASURES:
        row = table.loc[table[measure].idxmax()]
        worst[measure] = {"section": row.section, "side": row.side, "probability": row[measure]}
    return {
        "distribution": survey.passage.distribution,
        "worst": worst,
        "sides": {
            side: rows[["section", *MEASURES]].to_dict("list")
            for side, rows in table.groupby("side")
        },
        "bootstrap": intervals
        and {"resamples": intervals.resamples, "confidence": intervals.confidence},
    }


def warnings(survey: Survey) -> Iterator[str]:
    """What a reader should know before trusting the probabilities."""
    sections = survey.sections
    yield from sections.warnings
    if (beyond := sections.mean > sections.border).any():
        yield f"The mean lies beyond the border in {_some(survey, beyond)}."
    if (unwarned := sections.border <= survey.danger.onset).any():
        yield (
            f"The border is no farther out than the onset of danger in {_some(survey, unwarned)}, "
            "so an accident there need not count as dangerous."
        )
    yield from _about_the_tails(survey)
    yield from _about_the_trials(survey)


def _about_the_tails(survey: Survey) -> Iterator[str]:
    accident, first = survey.risk.accident, survey.passage[0]
    reaches_far = np.isclose(first.tail(first.distance([1e-30])), 1e-30, rtol=1e-3, atol=0).all()
    if not reaches_far and (doubtful := accident < 1e-12).any():
        yield (
            f"The distribution {first.distribution} is bounded, or SciPy may not resolve its far "
            f"tail, so do not rely on the accident probability in {_some(survey, doubtful)}."
        )
    elif (zero := accident == 0).any():
        yield (
            f"The accident probability is given as 0 in {_some(survey, zero)}: it is below "
            "1e-300, or the distribution ends before the border."
        )


def _about_the_trials(survey: Survey) -> Iterator[str]:
    if survey.fit is None:
        return
    trials, accident = survey.trials, survey.risk.accident
    if (unseen := accident * trials < 1).any():
        row = int(np.where(unseen, accident, -1).argmax())
        yield (
            f"The accident probability is an extrapolation in {_some(survey, unseen)}: "
            f"{trials[row]:,} trials cannot show a tail of {accident[row]:.1g} or less. "
            "It rests on the choice of distribution, which the intervals do not question."
        )
    if (few := trials < FEW_TRIALS).any():
        yield (
            f"There are fewer than {FEW_TRIALS} trials in {_some(survey, few)}, "
            "too few to tell whether the distribution fits."
        )
    if (poor := survey.fit.p_value < POOR_FIT).any():
        by_chance = POOR_FIT * len(poor)
        chance = f" About {by_chance:,.0f} would do so by chance." if by_chance >= 1 else ""
        yield (
            f"The distribution {survey.passage.distribution} fits the trials poorly "
            f"(p < {POOR_FIT}) in {_some(survey, poor)}.{chance}"
        )


def _some(survey: Survey, rows: Bools) -> str:
    if rows.all() and len(rows) > 1:
        return "every section"
    first = survey.sections.places.name(int(rows.argmax()))
    return first if rows.sum() == 1 else f"{first} (and {rows.sum() - 1:,} more)"
