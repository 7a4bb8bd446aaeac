from lifemart.readers.raw import read_records


def model(dbt, session):
    files, layouts = dbt.ref("raw_files").df(), dbt.ref("nchs_layouts").df()
    return read_records(files, "deaths", layouts, dbt.ref("nchs_age_units").df())
