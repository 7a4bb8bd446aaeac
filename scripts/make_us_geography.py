"""Make the seeds us_counties, us_adjacency and us_outlines from Census Bureau boundaries.

The boundaries are the 2016 cartographic file at 1:500,000, which the plotly-geo package ships.

Usage: pip install plotly-geo pyshp shapely && python scripts/make_us_geography.py
"""

from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import shapefile
import shapely
from shapely.geometry import shape

SEEDS = Path(__file__).resolve().parents[1] / "seeds"
LAST_STATE = "56"
#: The Bureau's codes for the kind of area, which its NAME field leaves out.
KINDS = {
    "00": "",
    "03": " City and Borough",
    "04": " Borough",
    "05": " Census Area",
    "06": " County",
    "12": " Municipality",
    "15": " Parish",
    "25": " city",
}
#: Codes that the 2016 file lacks, because they were retired before it or made after it.
OTHER_NAMES = {
    "02010": "Aleutian Islands Census Area",
    "02063": "Chugach Census Area",
    "02066": "Copper River Census Area",
    "02140": "Kobuk Census Area",
    "02201": "Prince of Wales-Outer Ketchikan Census Area",
    "02231": "Skagway-Yakutat-Angoon Census Area",
    "02232": "Skagway-Hoonah-Angoon Census Area",
    "02270": "Wade Hampton Census Area",
    "02280": "Wrangell-Petersburg Census Area",
    "09110": "Capitol Planning Region",
    "09120": "Greater Bridgeport Planning Region",
    "09130": "Lower Connecticut River Valley Planning Region",
    "09140": "Naugatuck Valley Planning Region",
    "09150": "Northeastern Connecticut Planning Region",
    "09160": "Northwest Hills Planning Region",
    "09170": "South Central Connecticut Planning Region",
    "09180": "Southeastern Connecticut Planning Region",
    "09190": "Western Connecticut Planning Region",
    "12025": "Dade County",
    "29193": "Ste. Genevieve County",
    "30113": "Yellowstone National Park",
    "46113": "Shannon County",
    "46131": "Washabaugh County",
    "51123": "Nansemond city",
    "51515": "Bedford city",
    "51560": "Clifton Forge city",
    "51780": "South Boston city",
}
#: The two halves of Valdez-Cordova, as in the Bureau's adjacency file of 2025.
LATER_BORDERS = {
    "02063": ["02020", "02066", "02122", "02170", "02282"],
    "02066": ["02170", "02240", "02282"],
}
#: Standard parallels, centre, scale and place on the page in km. Alaska and Hawaii are insets.
MAPS = {
    "48": ((29.5, 45.5), (-96, 38), 1, (0, 0)),
    "02": ((55, 65), (-154, 62), 0.35, (-1800, 1150)),
    "15": ((8, 18), (-157, 20.5), 1, (-950, 1350)),
}
UNITS_PER_KM = 2


def read_counties() -> pd.DataFrame:
    """Each county of the 50 states and the District of Columbia, with its outline."""
    path = files("_plotly_geo") / "package_data" / "cb_2016_us_county_500k"
    rows = [
        (r["GEOID"], r["NAME"] + KINDS[r["LSAD"]], r["ALAND"] / 1e6, shape(item.shape))
        for item in shapefile.Reader(str(path)).iterShapeRecords()
        if (r := item.record)["STATEFP"] <= LAST_STATE
    ]
    return pd.DataFrame(rows, columns=["code", "name", "land_km2", "outline"]).set_index("code")


def borders(counties: pd.DataFrame) -> dict[tuple[str, str], bool]:
    """Pairs of counties of one state that touch, and whether they share more than a point."""
    outlines, codes = shapely.make_valid(counties["outline"].to_numpy()), counties.index
    left, right = shapely.STRtree(outlines).query(outlines, predicate="intersects")
    return {
        (codes[i], codes[j]): shapely.intersection(outlines[i], outlines[j]).length > 0
        for i, j in zip(left, right, strict=True)
        if codes[i] < codes[j] and codes[i][:2] == codes[j][:2]
    }


def add_other_codes(land: pd.Series, pairs: dict[tuple[str, str], bool]) -> None:
    """Give each retired code the land and the borders of what it became, newest change first."""
    changes = pd.read_csv(SEEDS / "us_county_changes.csv", dtype={"old_code": str, "new_code": str})
    retired = changes[changes["old_code"].isin(OTHER_NAMES)].sort_values("year", ascending=False)
    for old, rows in retired.groupby("old_code", sort=False):
        heirs = set(rows.loc[rows["creates_new"], "new_code"])
        # An area that was swallowed is known to border only the one that swallowed it.
        neighbours = set(rows["new_code"]) - heirs
        for pair, is_rook in pairs.items():
            if is_rook and len(heirs & set(pair)) == 1:
                neighbours |= set(pair) - heirs
        pairs |= {(min(old, code), max(old, code)): True for code in neighbours}
        land[old] = land[sorted(heirs)].sum() if heirs else float("nan")
    for code, neighbours in LATER_BORDERS.items():
        pairs |= {(min(code, other), max(code, other)): True for other in neighbours}


def project(points: np.ndarray, state: str) -> np.ndarray:
    """Albers' equal-area projection, in map units with y downwards."""
    (south, north), (middle, level), scale, corner = MAPS.get(state, MAPS["48"])
    longitude = np.radians((points[:, 0] - middle + 180) % 360 - 180)
    low, high = np.sin(np.radians([south, north]))
    n = (low + high) / 2
    radius = np.sqrt(1 + low * high - 2 * n * np.sin(np.radians([*points[:, 1], level]))) / n
    x, y = radius[:-1] * np.sin(n * longitude), radius[:-1] * np.cos(n * longitude) - radius[-1]
    return np.column_stack([x, y]) * 6371 * scale * UNITS_PER_KM + np.multiply(corner, UNITS_PER_KM)


def outlines(counties: pd.DataFrame) -> pd.Series:
    """An SVG path for each county, simplified so that neighbours still meet."""
    paths = {}
    for state, shapes in counties["outline"].groupby(counties.index.str[:2]):
        flat = shapely.transform(shapes.to_numpy(), lambda points, s=state: project(points, s))
        for code, outline in zip(shapes.index, shapely.coverage_simplify(flat, 4), strict=True):
            parts = sorted(shapely.get_parts(outline), key=lambda part: -part.area)
            kept = [parts[0], *(part for part in parts[1:] if part.area > 200)]
            paths[code] = "".join(svg_ring(ring) for p in kept for ring in shapely.get_rings(p))
    return pd.Series(paths, name="path")


def svg_ring(ring: shapely.LinearRing) -> str:
    """A closed path, in whole steps from its first point."""
    points = np.round(shapely.get_coordinates(ring)[:-1]).astype(int)
    steps = " ".join(f"{x} {y}" for x, y in np.diff(points, axis=0) if x or y)
    return f"M{points[0, 0]} {points[0, 1]}l{steps or '0 0'}z".replace(" -", "-")


def main() -> None:
    """Write the seeds."""
    counties = read_counties()
    land, pairs = counties["land_km2"].copy(), borders(counties)
    add_other_codes(land, pairs)
    names = pd.concat([counties["name"], pd.Series(OTHER_NAMES)])
    table = pd.DataFrame({"name": names, "land_km2": land.round(2)}).sort_index()
    table.to_csv(SEEDS / "us_counties.csv", index_label="code")
    rows = [(*pair, str(is_rook).lower()) for pair, is_rook in sorted(pairs.items())]
    adjacency = pd.DataFrame(rows, columns=["code", "neighbor", "is_rook"])
    adjacency.to_csv(SEEDS / "us_adjacency.csv", index=False)
    outlines(counties).sort_index().to_csv(SEEDS / "us_outlines.csv", index_label="code")


if __name__ == "__main__":
    main()
