"""The published models, and reference tables both real and simulated."""

from functools import cache

import numpy as np
import pandas as pd
from pipeline import ROOT

from lifemart.methods.model_tables import references, systems
from lifemart.methods.model_tables.measures import AGES

_SEEDS = "logquad_coefficients clark_sharrow_ages clark_sharrow_families "
_SEEDS += "clark_sharrow_discriminants model_table_errors modified_logit_coefficients"
SEEDS = systems.Seeds(*(pd.read_csv(ROOT / f"seeds/{name}.csv") for name in _SEEDS.split()))
LOGQUAD, CLARK_SHARROW = (systems.published(m, SEEDS).models for m in ("logquad", "clark_sharrow"))
MODIFIED_LOGIT = systems.published("modified_logit", SEEDS).models


def read(path):
    return pd.read_csv(path).replace(
        {"sex": {"female": "f", "male": "m", "total": "b", "both": "b"}}
    )


def staged(rows):
    rows = rows.rename(columns={"country": "area"})
    return rows.reindex(columns=["area", "period", "sex", "age", "mx", "lx", "ex"]).assign(
        file="f", line=1
    )


@cache
def real(path):
    return references.read(staged(read(path)))[0]


def simulated_reference(each=25):
    """Noisy tables from two of Clark and Sharrow's families, which are far apart."""
    rng, frames = np.random.default_rng(0), []
    family, alpha = np.repeat([3, 4], each), rng.normal(0, 0.2, 2 * each)
    for sex, model in CLARK_SHARROW.items():
        mx = model.table(alpha, family).mx * rng.lognormal(0, 0.03, (2 * each, len(AGES)))
        places = {"area": np.arange(2 * each).repeat(len(AGES)), "age": np.tile(AGES, 2 * each)}
        frames.append(pd.DataFrame(places | {"period": 2000, "sex": sex, "mx": mx.ravel()}))
    return pd.concat(frames), family
