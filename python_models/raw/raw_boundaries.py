from lifemart.readers import boundaries


def model(dbt, session):
    return boundaries.read(dbt.ref("raw_files").df())
