import io

import numpy as np
import pytest

from lifemart.inference import draws
from lifemart.running import draw_files


def packed(count, ages=300):
    rates = np.exp(np.random.default_rng(0).normal(-5, 0.1, (ages, 2, 200)))
    return draws.pack(draws.with_both_sexes(rates, np.full(ages, 0.4)), count).ravel()


def written(rows, sexes):
    draw_files.write(rows, sexes, stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("count", [0, 1, 2, 200])
@pytest.mark.parametrize("starts", [[300, 600], [900, 900], [0, 0]])
def test_every_bit_comes_back(count, starts):
    rows = packed(count)
    rows["difference"][[0, 301, 602, 3, 303]] = np.array([np.nan, np.inf, -0.0, 0, 0])[:, None]
    back = draw_files.read(io.BytesIO(written(rows, np.split(np.arange(900), starts))))
    assert back.dtype == rows.dtype
    assert back.tobytes() == rows.tobytes()


def test_both_sexes_together_take_little_room():
    rows = packed(200)
    assert len(written(rows, np.split(np.arange(900), 3))) < 0.7 * rows.nbytes
