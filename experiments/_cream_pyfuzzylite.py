"""pyfuzzylite's side of cream_speed.py: a model and marks in, HEPs and a time out, as JSON."""

import json
import sys
import time
from bisect import bisect_left
from itertools import product

import fuzzylite as fl
import numpy as np


def build_engine(cpcs: list, modes: list, bands: list) -> fl.Engine:
    inputs = [
        fl.InputVariable(
            f"cpc{i}",
            minimum=0,
            maximum=100,
            terms=[fl.Trapezoid(f"level{j}", *corners) for j, (_, corners) in enumerate(levels)],
        )
        for i, levels in enumerate(cpcs)
    ]
    output = fl.OutputVariable(
        "hep",
        minimum=modes[0][0],
        maximum=modes[-1][-1],
        aggregation=fl.Maximum(),
        defuzzifier=fl.Centroid(),
        terms=[fl.Trapezoid(f"mode{k}", *corners) for k, corners in enumerate(modes)],
    )
    rules = []
    for picks in product(*(range(len(levels)) for levels in cpcs)):
        index = sum(cpcs[i][j][0] for i, j in enumerate(picks))
        premise = " and ".join(f"cpc{i} is level{j}" for i, j in enumerate(picks))
        rules.append(fl.Rule.create(f"if {premise} then hep is mode{bisect_left(bands, index)}"))
    block = fl.RuleBlock(
        conjunction=fl.Minimum(), implication=fl.Minimum(), activation=fl.General(), rules=rules
    )
    return fl.Engine(input_variables=inputs, output_variables=[output], rule_blocks=[block])


if __name__ == "__main__":
    job = json.load(sys.stdin)
    engine = build_engine(job["cpcs"], job["modes"], job["bands"])
    start = time.perf_counter()
    engine.input_values = np.array(job["marks"])
    engine.process()
    seconds = time.perf_counter() - start
    log_hep = engine.output_variables[0].value.tolist()
    json.dump(
        {"rules": len(engine.rule_blocks[0].rules), "seconds": seconds, "log_hep": log_hep},
        sys.stdout,
    )
