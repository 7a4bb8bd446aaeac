"""Who may read a file: its owner alone, unless it is to be published."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lifemart.support.progress import note

_OTHERS = 0o077
#: The umasks that `privately` has set aside. The first is the user's own.
_umasks: list[int] = []


@contextmanager
def privately() -> Iterator[None]:
    """Whatever this process and its new children create meanwhile is private from the start."""
    _umasks.append(os.umask(_OTHERS))
    try:
        yield
    finally:
        os.umask(_umasks.pop())


def hide(path: Path) -> None:
    """Make a file or a whole folder private, if it exists. Links within it are not followed."""
    try:
        for each in (path, *(inner for inner in path.rglob("*") if not inner.is_symlink())):
            with suppress(FileNotFoundError):
                if (mode := each.stat().st_mode) & _OTHERS:
                    each.chmod(mode & ~_OTHERS)
    except OSError as error:
        note(f"{path} is confidential, but cannot be made private: {error.strerror}.")


def share(path: Path) -> None:
    """Give something that was made `privately` the mode that it would otherwise have had."""
    if _umasks:
        # Some disks have no modes to set.
        with suppress(PermissionError):
            path.chmod(path.stat().st_mode | (0o777 if path.is_dir() else 0o666) & ~_umasks[0])
