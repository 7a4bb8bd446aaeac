"""A small simulated state, and ways to write it as a data folder."""

import numpy as np
import pandas as pd

AGES = [0, 1, *range(5, 90, 5)]
LABELS = dict(
    zip(AGES, ["< 1 year", "1-4", *(f"{a}-{a + 4}" for a in AGES[2:-1]), "85+"], strict=True)
)
KEYS = ["area", "year", "sex", "age"]
SERIES_KEYS = ["series", *KEYS[1:]]


def cells(areas=("09901", "09903"), years=(2000, 2001, 2002), ages=AGES, size=20_000, seed=0):
    """Simulated counts, one row per cell, with `size` people in each five years of age."""
    frame = pd.MultiIndex.from_product([areas, years, ["f", "m"], ages], names=KEYS).to_frame(
        index=False
    )
    rng = np.random.default_rng(seed)
    width = frame["age"].map(dict(zip(ages, np.diff([*ages, ages[-1] + 5]), strict=True)))
    frame["population"] = rng.poisson(size * width / 5 * np.exp(-frame["age"] / 60))
    rate = np.where(frame["age"] == 0, 0.006, 2e-4 + 3e-5 * np.exp(0.098 * frame["age"]))
    frame["deaths"] = rng.poisson(rate * frame["population"])
    return frame


def split(frame):
    """The deaths, without their zeros, and the populations."""
    deaths = frame.loc[frame["deaths"] != 0].drop(columns="population")
    return deaths, frame.drop(columns="deaths")


def write(folder, **files):
    """Each frame as NAME.csv, and each text or bytes under its name with `__` for the dot."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        path = folder / (name.replace("__", ".") if "__" in name else f"{name}.csv")
        if isinstance(content, pd.DataFrame):
            content.to_csv(path, index=False)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def write_cells(folder, frame, **more):
    deaths, population = split(frame)
    return write(folder, **{"deaths": deaths, "population": population} | more)


def counts(warehouse):
    """The prepared cells, in the form that `cells` gives."""
    prepared = (
        warehouse["int_cells"]
        .rename(columns={"series": "area"})
        .sort_values(KEYS, ignore_index=True)
    )
    return prepared[[*KEYS, "population", "deaths"]]


def assert_same_counts(warehouse, expected):
    expected = expected.sort_values(KEYS, ignore_index=True)[[*KEYS, "population", "deaths"]]
    assert errors(warehouse) == []
    pd.testing.assert_frame_equal(counts(warehouse), expected, check_dtype=False, rtol=1e-9)


def errors(warehouse):
    """What could not be read."""
    faults = warehouse["diag_file_faults"]
    return sorted(faults.loc[faults["check_name"] == "readable_files", "message"])


def record(length=440, **fields):
    """A line with each text at its position, given as in p20="1"."""
    line = [" "] * length
    for position, text in fields.items():
        start = int(position[1:]) - 1
        line[start : start + len(text)] = text
    return "".join(line) + "\n"


def death(year, age, county="06037", status="1", city="999", date="0315"):
    """Written from the documented positions, and not from the seed."""
    if year >= 2003:
        state = "CA" if county[:2] == "06" else county[:2]
        places = {"p29": state, "p35": county[2:], "p65": date[:2], "p69": "F" + age}
        return record(490, p20=status, p102=str(year), **places)
    places = {"p31": county + city} if year == 1981 else {"p124": county}
    stamp = {"p1": str(year)[2:]} if year < 1996 else {"p115": str(year)}
    return record(p20=status, p55=date, p59="2", p64=age, **places, **stamp)


def by_subgroup(sizes=None, risks=None, **options):
    """Simulated counts with a column subgroup. `risks` multiply some subgroups' death rates."""
    frames, rng = [], np.random.default_rng(1)
    for seed, (name, size) in enumerate((sizes or {"a": 20_000, "b": 8000}).items()):
        frame = cells(size=size, seed=seed, **options).assign(subgroup=name)
        risk = (risks or {}).get(name, 1)
        more = rng.poisson(max(risk - 1, 0) * frame["deaths"])
        frames.append(frame.assign(deaths=rng.binomial(frame["deaths"], min(risk, 1)) + more))
    return pd.concat(frames, ignore_index=True)


def by_cause(frame, shares=None, seed=0):
    """Each cell's deaths dealt among causes by chance. Its population is on every row."""
    shares = shares or {"cancer": 0.2, "heart": 0.3, "other": 0.5}
    dealt = np.random.default_rng(seed).multinomial(frame["deaths"], list(shares.values()))
    parts = (frame.assign(cause=name, deaths=dealt[:, i]) for i, name in enumerate(shares))
    return pd.concat(parts, ignore_index=True)
