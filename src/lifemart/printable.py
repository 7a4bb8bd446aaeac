"""Names come from users' files, and a terminal would obey the control characters in them."""

import re

#: Controls but the tab and the line feed, as characters or as the bytes of a file's name, and the
#: marks that reorder a line.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\udc80-\udcff\u2028-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """With each control character spelt out as Python would, so that it can be found."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(text))
