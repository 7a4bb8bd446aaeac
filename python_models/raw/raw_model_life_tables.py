from lifemart import dbt_models
from lifemart.readers.raw import read_kind


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    return read_kind(dbt.ref("raw_files").df(), "model_life_tables", settings)
