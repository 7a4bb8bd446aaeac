from lifemart import dbt_models


def model(dbt, session):
    return dbt_models.list_files(dbt_models.settings(dbt.ref("stg_settings")))
