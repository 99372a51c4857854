"""From finished trials to the files of a run."""

import hashlib
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w
from pydantic import SerializeAsAny

from workbench.lab._config_file import ConfigFile
from workbench.lab._kind import Outcome, Steps
from workbench.lab._run import CONFIG, Run
from workbench.lab._running import write_run
from workbench.lab._schema import Config, InputFile
from workbench.lab.report import Chapter, Listing
from workbench.lab.studies._config import StudyConfig
from workbench.lab.studies._folder import StudyFolder
from workbench.lab.studies._importances import importances
from workbench.lab.studies._plan import Plan
from workbench.lab.studies._pools import Pool
from workbench.lab.studies._sweep import sweep_outcome
from workbench.lab.studies._tables import trial_table
from workbench.lab.studies._trial import Result, Trial
from workbench.lab.studies._tuning import BEST, Tuning, best_first


class _SavedStudy(StudyConfig):
    """A study with its base written out, so that the folder holds all that it needs."""

    base: SerializeAsAny[Config]  # type: ignore[assignment]


def write_report(
    plan: Plan,
    folder: StudyFolder,
    trials: Sequence[Trial],
    pool: Pool,
    steps: Steps,
    note: Callable[[str], object],
) -> Run:
    """Write result.json, the tables, the report and the best settings into a study's folder."""
    best = None
    if not any(trial.result.state == "complete" for trial in trials):
        findings = Outcome(f"All {len(trials):,} trials failed. {_commonest_reason(trials)}", {})
    elif plan.config.objectives:
        best = best_first(plan, trials)[0]
        findings = _tuning_outcome(plan, folder, trials, best, pool, steps)
    else:
        findings = sweep_outcome(plan, trials)
    outcome = _with_trials(findings, plan, trials, folder.record.defaults)

    again = f"workbench study {CONFIG} --out again"
    with folder.new_report(note) as draft:
        result = write_run(draft, _saved(plan), outcome, steps, again)
        if best:
            _write_config(plan.file_at(best.point), plan, result["inputs"], draft / BEST)
    return Run(folder.path, result)


def _tuning_outcome(
    plan: Plan, folder: StudyFolder, trials: Sequence[Trial], best: Trial, pool: Pool, steps: Steps
) -> Outcome:
    """Refit the best trial, unless that was done before: the test rows are looked at once."""
    record = folder.record
    progress = steps("Weighing the trials")
    refit = record.refits.get(best.number)
    pending = pool.submit(plan.refit_task(best.point)) if plan.kind.trial and not refit else None
    shares = importances(plan, trials)
    if pending:
        refit = pool.result(pending)
        if refit.state == "complete":
            record.refits[best.number] = refit
            folder.save_record()
    progress(1, 1)
    return Tuning(plan, trials, record.defaults, shares, refit, len(record.refits)).outcome()


def _with_trials(findings: Outcome, plan: Plan, trials: Sequence[Trial], base: Result) -> Outcome:
    """Add what every study reports: the trials themselves, and how they ended."""
    states = Counter(trial.result.state for trial in trials)
    counts = {state: states[state] for state in ("complete", "pruned", "failed")}
    table = trial_table(plan, trials)
    blocks = [Listing("The trials.", table.drop(columns=["reason", "seconds"]), "trials.csv")]
    if states["failed"]:
        reasons = table["reason"][table["state"] == "failed"].value_counts()
        failures = pd.DataFrame({"reason": reasons.index, "trials": reasons.to_numpy()})
        blocks.append(Listing("Why trials failed.", failures))
    return replace(
        findings,
        values={
            "base": plan.defaults.kind,
            "sampler": plan.config.method,
            "trials": {"finished": len(trials), **counts},
            **findings.values,
        },
        headline=[*findings.headline, "trials.finished"],
        warnings=[
            *_cautions(plan, trials, states["failed"]),
            *findings.warnings,
            *(f"With the defaults: {warning}" for warning in base.warnings),
        ],
        tables=lambda: {"trials.csv": table, **findings.tables()},
        chapters=lambda: [*findings.chapters(), Chapter("Trials", blocks)],
    )


def _cautions(plan: Plan, trials: Sequence[Trial], failed: int) -> list[str]:
    cautions, done, asked = [], len(trials), plan.config.trials or 0
    if 0 < failed < done:
        cautions.append(f"{failed:,} of {done:,} trials failed. {_commonest_reason(trials)}")
    if done > plan.trials:
        cautions.append(f"{done:,} trials were finished already, and all are reported.")
    if plan.grid and done < plan.grid.size:
        cautions.append(f"Only {done:,} of the grid's {plan.grid.size:,} points were tried.")
    if plan.grid and asked > plan.grid.size:
        cautions.append(f"The grid has only {plan.grid.size:,} points, not {asked:,}.")
    return cautions


def _commonest_reason(trials: Sequence[Trial]) -> str:
    reasons = Counter(trial.result.reason for trial in trials if trial.result.state == "failed")
    lead = "The reason" if len(reasons) == 1 else "The commonest reason"
    return f"{lead}: {reasons.most_common(1)[0][0].rstrip('.')}."


def _saved(plan: Plan) -> Config:
    def with_files(value: Any) -> Any:
        """Choices that name files, as inputs for `write_run` to copy."""
        if isinstance(value, dict):
            return {key: with_files(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [with_files(inner) for inner in value]
        if isinstance(value, str) and value in plan.base.contents:
            return InputFile.model_validate(value, context=plan.base)
        return value

    changes = {
        "base": plan.defaults,
        "fixed": {},
        "space": with_files(plan.config.space),
        "sampler": plan.config.method,
        "trials": plan.trials,
    }
    return _SavedStudy.model_construct(**dict(plan.config) | changes)


def _write_config(file: ConfigFile, plan: Plan, inputs: Mapping[str, str], target: Path) -> None:
    """Write a config that points at the folder's copies of its inputs, given by name and hash."""
    by_hash = {digest: f"inputs/{name}" for name, digest in inputs.items()}
    copies = {
        path: by_hash.get(hashlib.sha256(content).hexdigest(), path)
        for path, content in file.contents.items()
    }
    config = file.checked(plan.kind.schema)
    settings = config.model_dump(exclude_none=True, by_alias=True, context=copies)
    target.write_text(tomli_w.dumps(settings), encoding="utf-8")
