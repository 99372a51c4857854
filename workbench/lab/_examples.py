"""The cases that ship with the workbench."""

import re
from pathlib import Path

from workbench.errors import InputError, listed, quoted, suggestion
from workbench.lab._folders import new_folder

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the cases inside the package; a checkout keeps them beside it.
EXAMPLES = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"

_BORROWED = re.compile(r'"\.\./([\w-]+/([\w.-]+))"')
_FILE = re.compile(r'"([\w.-]+\.(?:csv|toml))"')


def examples() -> dict[str, Path]:
    """Each shipped case's main config, by the case's name."""
    configs = [*EXAMPLES.glob("*/study.toml"), *EXAMPLES.glob("*/case.toml")]
    return dict(sorted({config.parent.name: config for config in configs}.items()))


def copy_example(name: str, folder: Path) -> Path:
    """Copy a case into a new folder, and return the path of its main config there.

    Files that it borrows from another case, as ``"../lng/anfis.toml"``, are copied in too.
    """
    known = examples()
    if name not in known:
        raise InputError(
            f"there is no example {quoted(name)}, only {listed(known, most=30)}."
            f"{suggestion(name, known)}"
        )
    own = sorted(known[name].parent.iterdir())
    files = {file.name: file for file in own if file.is_file() and "published" not in file.name}
    with new_folder(folder) as draft:
        pending = list(files.values())
        for file in pending:  # grows as borrowed files turn up
            text = file.read_text(encoding="utf-8")
            for other in _files_named(file, text) if file.suffix == ".toml" else ():
                if files.setdefault(other.name, other) is other:
                    pending.append(other)
            (draft / file.name).write_text(_BORROWED.sub(r'"\2"', text), encoding="utf-8")
    return folder / known[name].name


def _files_named(config: Path, text: str) -> list[Path]:
    borrowed = [EXAMPLES / path for path, _ in _BORROWED.findall(text)]
    beside = [config.parent / name for name in _FILE.findall(text)]
    return [file for file in borrowed + beside if file.is_file()]
