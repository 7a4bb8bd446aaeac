from lifemart.methods.county.components import components_by_pool
from lifemart.warehouse import glue


def model(dbt, session):
    settings = glue.settings(dbt.ref("stg_settings"))
    cells, methods = dbt.ref("int_county_model_cells"), dbt.ref("int_methods")
    grids = cells.select("pool, age_limit, age").distinct()
    reference = dbt.ref("stg_reference")
    return components_by_pool(
        grids=glue.on_grids(grids, methods).df(),
        reference=reference.filter("problem is null and not is_total").df(),
        built_in=dbt.ref("us_state_components").df(),
        built_in_moments=dbt.ref("us_state_moments").df(),
        count=settings.components,
    )
