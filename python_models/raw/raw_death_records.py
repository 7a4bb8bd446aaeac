from lifemart.readers.raw import read_records
from lifemart.warehouse import glue


def model(dbt, session):
    files, layouts = dbt.ref("raw_files").df(), dbt.ref("nchs_layouts").df()
    settings = glue.settings(dbt.ref("stg_settings"))
    return read_records(files, "deaths", layouts, dbt.ref("nchs_age_units").df(), settings)
