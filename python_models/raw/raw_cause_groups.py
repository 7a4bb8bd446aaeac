from lifemart.readers.raw import read_kind
from lifemart.warehouse import glue


def model(dbt, session):
    settings = glue.settings(dbt.ref("stg_settings"))
    return read_kind(dbt.ref("raw_files").df(), "cause_groups", settings)
