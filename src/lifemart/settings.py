"""The settings of a build (dbt vars): their defaults, their ranges, and errors that help."""

import difflib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from lifemart.errors import InputError
from lifemart.project import packaged_project

Method = Literal["direct", "usmdb"]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Input should be a number")
    return value


Whole = Annotated[int, BeforeValidator(_not_boolean)]


class Settings(BaseModel):
    """Every setting. docs/settings.md says what each one means."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    data: str | None = None
    out: str = "build"
    years: tuple[Whole, Whole] | None = None
    methods: Annotated[tuple[Method, ...], Field(min_length=1)] | None = None
    engine: Literal["native", "stan"] | None = None
    components: Annotated[Whole, Field(ge=1, le=10)] = 3
    chains: Annotated[Whole, Field(ge=2, le=64)] = 4
    warmup: Annotated[Whole, Field(ge=50)] | None = None
    draws: Annotated[Whole, Field(ge=20)] | None = None
    seed: Annotated[Whole, Field(ge=0, lt=2**31)] = 1
    adapt_delta: Annotated[float, Field(gt=0, lt=1)] = 0.9
    max_treedepth: Annotated[Whole, Field(ge=1, le=20)] = 12
    interval: Annotated[float, Field(gt=0, lt=1)] = 0.95
    pool_years: Annotated[Whole, Field(ge=1)] | None = None
    ax_rule: Literal["keyfitz_flieger", "midpoint"] = "keyfitz_flieger"
    min_population: Annotated[Whole, Field(ge=0)] = 10_000
    open_interval: Literal["constant_hazard"] = "constant_hazard"
    workers: Annotated[Whole, Field(ge=1)] | None = None

    #: Not a setting: the dbt project being run, whose Stan programs and suites are used.
    project: Path = Field(default_factory=packaged_project)

    @field_validator("methods", mode="before")
    @classmethod
    def _one_method_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str) else value

    @field_validator("years")
    @classmethod
    def _years_are_in_order(cls, value: tuple[int, int] | None) -> tuple[int, int] | None:
        if value and value[0] > value[1]:
            raise ValueError("Input should be [first, last], with the earlier year first")
        return value

    @property
    def cores(self) -> int:
        """How many threads a fit may use."""
        if self.workers:
            return self.workers
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


NAMES = tuple(name for name in Settings.model_fields if name != "project")


def nearest(word: object, choices: Iterable[str], cutoff: float = 0) -> str | None:
    """The choice that is spelt most like `word`."""
    close = difflib.get_close_matches(str(word).lower(), list(choices), n=1, cutoff=cutoff)
    return close[0] if close else None


def parse_settings(values: Mapping[str, Any]) -> Settings:
    """Check the user's vars, and report every fault in one error."""
    faults = [
        f'There is no setting "{name}". Did you mean "{nearest(name, NAMES)}"?'
        for name in values
        if name not in NAMES
    ]
    try:
        settings = Settings(**{k: v for k, v in values.items() if k in NAMES and v is not None})
    except ValidationError as error:
        by_name = {fault["loc"][0]: fault for fault in reversed(error.errors())}
        faults += [_explain(fault) for fault in by_name.values()]
    if faults:
        raise InputError("\n".join(faults))
    return settings


def _explain(fault: Mapping[str, Any]) -> str:
    name, value = fault["loc"][0], fault["input"]
    rule = fault["msg"].removeprefix("Value error, ").replace("Input should", "It should")
    message = f"The setting {name} cannot be {value!r}. {rule}."
    if fault["type"] == "literal_error":
        choices = fault["ctx"]["expected"].split("'")[1::2]
        message += f' Did you mean "{nearest(value, choices)}"?'
    elif name == "interval" and isinstance(value, int | float) and 1 < value < 100:
        message += f" Did you mean {value / 100:g}?"
    return message
