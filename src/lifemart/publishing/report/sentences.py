"""A check's figure and its limit as sentences, from the `says` of its suite."""

import math
import re
from collections.abc import Mapping
from typing import Any

#: For each gap that `says` may hold: the factor from the figure, the usual decimals and the unit.
UNITS = {
    "count": (1, 0, ""),
    "number": (1, 3, ""),
    "percent": (100, 1, "%"),
    "points": (100, 1, " percentage points"),
    "years": (1, 2, " years"),
}
GAP = re.compile(r"\{(" + "|".join(UNITS) + r")\}")
_ONE_OR_MANY = re.compile(r"\{([^{}|]*)\|([^{}|]*)\}")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_WITHHELD = "The exact figure is withheld, as it could reveal a small count."
_MOST_DECIMALS = 8


def unit(check: Mapping[str, Any]) -> str | None:
    """None for a check with no sentence of its own."""
    gap = GAP.search(check["says"] or "")
    return gap[1] if gap else None


def with_figure(check: Mapping[str, Any], figure: float) -> str:
    """What the figure means, then its limit, then whatever else the suite has to explain.

    A check with no gap for its figure gives its description, and the figure after it.
    """
    shown = _amount(figure, unit(check), beside=check["threshold"])
    if unit(check) is None:
        return _joined(_about(check), f"The figure is {shown}.", _limit(check))
    first, *rest = _SENTENCE_END.split(_filled(check, shown), maxsplit=1)
    return _joined(first, _limit(check), *rest)


def without_figure(check: Mapping[str, Any], passed: bool) -> str:
    """For a figure that could reveal a small count: only the side of the limit that it lies on."""
    limit, kind = check["threshold"], unit(check)
    if kind is None or limit is None:
        return _joined(_about(check), _WITHHELD, _limit(check))
    if counts_cases(check):
        text = _filled(check, "no" if passed else "one or more")
        return _joined(text[0].upper() + text[1:], _limit(check))
    sides = ("at least", "less than") if check["is_floor"] else ("no more than", "more than")
    text = _filled(check, f"{sides[not passed]} {_amount(limit, kind, exact=True)}")
    return _joined(text[0].upper() + text[1:], _limit(check), _WITHHELD)


def counts_cases(check: Mapping[str, Any]) -> bool:
    """Whether its figure is a number of cases, of which one is too many."""
    return unit(check) == "count" and check["threshold"] == 0 and not check["is_floor"]


def _about(check: Mapping[str, Any]) -> str:
    return str((None if unit(check) else check["says"]) or check["description"] or "")


def _filled(check: Mapping[str, Any], figure: str) -> str:
    words = _ONE_OR_MANY.sub(lambda forms: forms[1 if figure == "1" else 2], check["says"])
    return GAP.sub(figure, words)


def _joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))


def _limit(check: Mapping[str, Any]) -> str:
    """Empty for a note that any case gives, and for an expectation with no single bound."""
    limit = check["threshold"]
    if limit is None:
        return ""
    if check["is_floor"]:
        return f"It should be at least {_amount(limit, unit(check), exact=True)}."
    if counts_cases(check):
        rules = {"error": "Even one stops the build.", "warning": "Even one gives a warning."}
        return rules.get(check["severity"], "")
    return f"The limit is {_amount(limit, unit(check), exact=True)}."


def _amount(
    value: float, kind: str | None, beside: float | None = None, exact: bool = False
) -> str:
    """With enough decimals to tell it from zero, and from the limit that it stands beside."""
    if not math.isfinite(value):
        return "infinite"
    factor, decimals, suffix = UNITS[kind or "number"]
    scaled, others = factor * value, {0, factor * (beside or 0)}
    if exact:
        decimals = _MOST_DECIMALS
    while decimals < _MOST_DECIMALS and any(
        scaled != other and round(scaled, decimals) == round(other, decimals) for other in others
    ):
        decimals += 1
    digits = f"{scaled:,.{decimals}f}"
    digits = digits.rstrip("0").rstrip(".") if decimals else digits
    return digits + (suffix.removesuffix("s") if digits == "1" else suffix)
