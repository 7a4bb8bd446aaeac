from lifemart import dbt_models, direct, results


def model(dbt, session):
    dbt.ref("input_gate")
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    pools = dbt_models.pools(dbt.ref("int_direct_cells"))
    return results.stack(direct.fit_pool(cells, settings) for cells in pools)
