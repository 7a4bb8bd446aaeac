"""The error for anything that a user can put right."""


class InputError(ValueError):
    """A file or a setting cannot be used. The message says where, and what to do."""
