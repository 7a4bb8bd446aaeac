from lifemart import dbt_models


def model(dbt, session):
    return dbt_models.check_settings(dbt.ref("stg_vars"))
