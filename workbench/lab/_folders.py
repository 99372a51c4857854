"""Files and folders that appear whole or not at all, and replace nothing."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from workbench.errors import InputError, WorkError


def check_vacant(folder: Path) -> None:
    """Refuse, before any work is done, a folder that could not be created."""
    with _reported(folder):
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise _taken(folder)
        if folder.resolve() == Path.cwd():
            raise InputError(f"{folder} is the current folder. Name a new folder inside it.")
        nearest = next(parent for parent in folder.resolve().parents if parent.exists())
        if not nearest.is_dir():
            raise InputError(f"{folder} cannot be created: {nearest} is a file.")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise WorkError(f"{folder} cannot be written: no permission to write in {nearest}.")


@contextmanager
def new_folder(folder: Path) -> Iterator[Path]:
    """Give a hidden folder to fill, and rename it to `folder` if all goes well.

    `folder` must not exist, or be empty.
    """
    check_vacant(folder)
    with _draft(folder) as draft:
        draft.mkdir()
        yield draft
        for file in draft.rglob("*"):
            _flush(file)
        try:
            with suppress(FileNotFoundError):
                folder.resolve().rmdir()  # fails unless empty; Windows renames onto nothing else
            draft.rename(folder.resolve())
        except OSError:
            check_vacant(folder)  # another run may have got there first
            raise


@contextmanager
def new_file(file: Path, *, replace: bool = False) -> Iterator[Path]:
    """Give a hidden path with the same suffix to write, and rename it to `file` if all goes well.

    An existing file is refused unless `replace` allows it.
    """
    with _draft(file) as draft:
        if file.is_dir() or (file.exists() and not replace):
            raise _taken(file)
        yield draft
        _flush(draft)
        if file.exists() and not replace:
            raise _taken(file)
        draft.replace(file.resolve())


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    """A path beside `target`. Whatever is left there, or was made only to hold it, is removed."""
    with _reported(target):
        resolved = target.resolve()
        missing = [parent for parent in resolved.parents if not parent.exists()]
        draft = resolved.parent / f".partial-{secrets.token_hex(4)}{target.suffix}"
        try:
            resolved.parent.mkdir(parents=True, exist_ok=True)
            yield draft
        except BaseException:
            shutil.rmtree(draft, ignore_errors=True)
            with suppress(OSError):
                draft.unlink(missing_ok=True)
                for parent in missing:
                    parent.rmdir()
            raise


@contextmanager
def _reported(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise WorkError(f"{target} cannot be written: {cause}. Nothing was changed.") from error


def _flush(file: Path) -> None:
    # Without this, a power cut could keep the rename and lose the content.
    if file.is_file():
        with file.open("r+b") as stream:
            os.fsync(stream.fileno())


def _taken(target: Path) -> InputError:
    return InputError(f"{target} already exists, and is never replaced. Choose another name.")
