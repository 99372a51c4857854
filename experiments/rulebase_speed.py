"""The weighted rule base with many experts, beside writing out every rule.

Method
------
Each expert gives a number that belongs to two of the grounding case's seven terms, so n experts
fire 2^n rules. The weights are seeded random reals: no two partial indices are equal, which is the
worst case. Ours is ``RuleBase.infer``, best of 3 calls. The peer writes out every rule with NumPy,
as far as memory allows, and the largest difference in a degree is given. The last line of the table
is past the limit, and times the refusal. "Whole kind" is ``workbench run`` in a process of its own,
with the traditional method, the sweeps of the weights and the report.
"""

import sys
import tempfile
from pathlib import Path

from _measure import ROOT, best_time, measure_process, save_table  # isort: skip
import numpy as np
import pandas as pd

from workbench.fuzzy import LinguisticVariable, Trapezoid
from workbench.rulebase import RuleBase, TooManyRulesError

TERMS = ROOT / "configs" / "grounding" / "terms.csv"
MOST_WRITTEN_OUT = 24


def panel(experts: int) -> tuple[np.ndarray, np.ndarray]:
    """Opinions between low and fairly low, whose rules straddle a cut, and weights."""
    rng = np.random.default_rng(experts)
    return rng.uniform(0.201, 0.299, experts), rng.dirichlet(np.ones(experts))


def write_out(base: RuleBase, memberships: np.ndarray, weights: np.ndarray) -> np.ndarray:
    index, strength = np.zeros(1), np.zeros(1)
    for mu, weight in zip(memberships, weights, strict=True):
        index = np.add.outer(weight * base.output.peaks[mu > 0], index).ravel()
        strength = np.add.outer(weight * mu[mu > 0], strength).ravel()
    term, terms = np.searchsorted(base.cuts, index), len(base.output.terms)
    return np.bincount(term, strength, terms) / np.maximum(np.bincount(term, minlength=terms), 1)


def inference(scale: LinguisticVariable, experts: int) -> dict:
    opinions, weights = panel(experts)
    base, memberships = RuleBase([scale] * experts, scale), scale.memberships(opinions)

    def ours() -> np.ndarray | None:
        try:
            return base.infer(memberships, weights).degrees
        except TooManyRulesError:
            return None

    job = "refusal" if ours() is None else "inference"
    row = {"job": job, "experts": experts, "rules": 2**experts, "seconds": best_time(ours)}
    if experts <= MOST_WRITTEN_OUT:
        theirs = best_time(lambda: write_out(base, memberships, weights))
        difference = float(abs(ours() - write_out(base, memberships, weights)).max())
        row |= {"times_faster": theirs / row["seconds"], "largest_difference": difference}
    return row


def whole_kind(experts: int) -> dict:
    opinions, weights = panel(experts)
    names = [f"E{i + 1}" for i in range(experts)]
    config = 'kind = "rulebase"\nmodel.terms = "terms.csv"\nevents.file = "events.csv"\n[weights]\n'
    config += "".join(f"{name} = {w}\n" for name, w in zip(names, weights, strict=True))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "terms.csv").write_bytes(TERMS.read_bytes())
        pd.DataFrame([opinions], ["slip"], names).to_csv(folder / "events.csv", index_label="event")
        (folder / "case.toml").write_text(config)
        command = Path(sys.executable).with_name("workbench"), "run", folder / "case.toml"
        run = measure_process(*command, "--out", folder / "run")
    row = {"job": "whole kind", "experts": experts, "rules": 2**experts}
    return row | {"seconds": run.seconds, "peak_mb": run.megabytes}


if __name__ == "__main__":
    curves = {t.term: Trapezoid(t.a, t.b, t.c, t.d) for t in pd.read_csv(TERMS).itertuples()}
    seven = LinguisticVariable("error", curves)
    rows = [whole_kind(30), *(inference(seven, experts) for experts in (20, 24, 30, 44, 60))]
    save_table("rulebase_speed", rows)
