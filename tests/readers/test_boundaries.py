"""GeoJSON gives outlines, and neighbours where nothing else does."""

import json

import pytest
from folders import cells, write_cells
from maps import squares
from pipeline import Warehouse

CODES = ["4", "1", "5", "2", "3"]


def warehouse(folder, **files):
    return Warehouse(write_cells(folder, cells(CODES), **files), methods="direct")


def borders(built):
    return {"".join(sorted(pair)) for pair in built["int_neighbors"].to_numpy()}


def test_areas_are_found_by_their_own_property_and_a_corner_is_no_border(tmp_path):
    built = warehouse(tmp_path, areas__geojson=squares(CODES))
    assert built.failed() == {}
    assert borders(built) == {"14", "15", "24", "13", "23"}
    assert built["public_areas"]["outline"].str.fullmatch(r"M[-\d l]+z").all()


def test_an_adjacency_file_comes_first(tmp_path):
    built = warehouse(tmp_path, map__json=squares(CODES), adjacency="area,neighbor\n4,5\n")
    assert borders(built) == {"45"}
    assert built["public_areas"]["outline"].notna().all()


def without_geometry():
    document = json.loads(squares(CODES))
    document["features"][1]["geometry"] = None
    return json.dumps(document)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (squares(CODES)[:200], "map.geojson: it is not valid JSON at line 1"),
        ("[1, 2]", "no list of features"),
        (b"\xff\xfa{", "UTF-8"),
        (without_geometry(), "feature 2: its geometry cannot be read"),
        (squares(list("abc")).replace('"id"', '"other"'), "no property of its features"),
    ],
    ids=range(5),
)
def test_a_faulty_map_is_named_and_stops_nothing(tmp_path, text, words):
    built = warehouse(tmp_path, map__geojson=text)
    assert words in built.failed("warning")["unused_boundaries"]
    assert built.failed("error") == {}
