from lifemart import dbt_models, results
from lifemart.usmdb.components import loadings
from lifemart.usmdb.fit import fit_pool


def model(dbt, session):
    dbt.ref("input_gate")
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    components = dbt.ref("components").df()
    pools = dbt_models.pools(dbt.ref("int_county_model_cells"))
    return results.stack(
        fit_pool(cells, loadings(components, cells.pool), settings) for cells in pools
    )
