"""HEPs as basic events in the Open-PSA Model Exchange Format."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from xml.etree import ElementTree

from workbench.errors import InputError, quoted

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)


def event_names(tasks: Iterable[str]) -> list[str]:
    """A distinct Open-PSA identifier for each task. A name that is one already is kept.

    >>> event_names(["HFE-01", "2. Open valve", "Open valve?", "open valve", "压力"])
    ['HFE-01', 'task_2_Open_valve', 'Open_valve', 'open_valve_4', 'task_5']
    """
    tasks = list(tasks)
    taken = {task.casefold() for task in tasks if _IDENTIFIER.fullmatch(task)}
    names = []
    for number, task in enumerate(tasks, start=1):
        name = task
        if not _IDENTIFIER.fullmatch(task):
            letters = unicodedata.normalize("NFKD", task).encode("ascii", "ignore").decode()
            name = "_".join(re.findall("[A-Za-z0-9]+", letters)) or str(number)
            name = f"task_{name}" if name[0].isdigit() else name
            while name.casefold() in taken:
                name = f"{name}_{number}"
            taken.add(name.casefold())
        names.append(name)
    return names


def to_open_psa(heps: Mapping[str, float]) -> str:
    """The XML that defines a basic event for each task, for a fault tree to refer to.

    Parameters
    ----------
    heps : mapping of str to float
        By task. An event is named by `event_names`, and has the task's own name as its label.

    Examples
    --------
    >>> print(to_open_psa({"Open valve": 0.004}))
    <?xml version='1.0' encoding='utf-8'?>
    <opsa-mef>
      <model-data>
        <define-basic-event name="Open_valve">
          <label>Open valve</label>
          <float value="0.004" />
        </define-basic-event>
      </model-data>
    </opsa-mef>
    """
    root = ElementTree.Element("opsa-mef")
    data = ElementTree.SubElement(root, "model-data")
    for name, (task, hep) in zip(event_names(heps), heps.items(), strict=True):
        if not 0 <= hep <= 1:
            raise InputError(f"found {hep:g} for {quoted(task)}, expected a probability.")
        event = ElementTree.SubElement(data, "define-basic-event", name=name)
        legible = "".join(letter if letter.isprintable() else " " for letter in task)
        ElementTree.SubElement(event, "label").text = legible.strip() or name
        ElementTree.SubElement(event, "float", value=repr(float(hep)))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True).decode() + "\n"
