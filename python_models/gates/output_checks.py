from lifemart import dbt_models, gates


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    return gates.run_suite("output", dbt.ref("diag_output_figures").df(), settings)
