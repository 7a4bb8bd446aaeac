"""An invented map."""

import json


def squares(codes, across=3):
    """GeoJSON of squares in rows, in degrees, with a row number as each feature's id."""
    features = []
    for i, code in enumerate(codes):
        x, y = 10 + i % across, 50 - i // across
        ring = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        properties = {"kind": "district", "CODE": code}
        features.append(
            {"type": "Feature", "id": i + 1, "properties": properties, "geometry": geometry}
        )
    return json.dumps({"type": "FeatureCollection", "features": features})
