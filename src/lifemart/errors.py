"""The error for anything that a user can put right."""

from lifemart.printable import printable


class InputError(ValueError):
    """A file or a setting cannot be used. The message says where, and what to do."""

    def __str__(self) -> str:
        return printable(super().__str__())
