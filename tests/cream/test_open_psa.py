import subprocess
from xml.etree import ElementTree

import pytest
from pytest import approx

from workbench.cream import any_fails, event_names, to_open_psa
from workbench.errors import InputError

NAMES = [
    "HFE-01",
    "Open valve",
    "Open_valve",
    "open valve.",
    "<script>&",
    "压力",
    "1.2",
    "a--b\x00",
]
HEPS = {name: 0.004 / (i + 1) ** 3 for i, name in enumerate(NAMES)}


def test_scram_gets_the_same_chance_that_any_step_fails(program, tmp_path):
    events = "".join(f'<basic-event name="{name}"/>' for name in event_names(HEPS))
    gate = f'<define-gate name="top"><or>{events}</or></define-gate>'
    tree = f'<opsa-mef><define-fault-tree name="job">{gate}</define-fault-tree></opsa-mef>'
    (tmp_path / "tree.xml").write_text(tree)
    (tmp_path / "events.xml").write_text(to_open_psa(HEPS), encoding="utf-8")

    subprocess.run([program("scram"), "--validate", "events.xml"], cwd=tmp_path, check=True)
    command = [program("scram"), "--probability", "true", "tree.xml", "events.xml"]
    report = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout
    top = ElementTree.fromstring(report).find("results/sum-of-products")
    assert float(top.get("probability")) == approx(any_fails(list(HEPS.values())), rel=1e-5)


def test_names_stay_text_and_numbers_stay_whole():
    events = ElementTree.fromstring(to_open_psa(HEPS)).findall("model-data/define-basic-event")
    assert [event.findtext("label") for event in events] == [*NAMES[:-1], "a--b"]
    assert [float(event.find("float").get("value")) for event in events] == list(HEPS.values())


def test_a_valid_name_is_kept_even_if_an_earlier_task_would_take_it():
    assert event_names(["Open valve", "Open_valve"]) == ["Open_valve_1", "Open_valve"]


def test_what_is_no_probability_is_refused():
    with pytest.raises(InputError, match="expected a probability"):
        to_open_psa({"task": float("nan")})
