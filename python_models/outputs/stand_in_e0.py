from lifemart.publishing import stand_ins
from lifemart.warehouse import glue


def model(dbt, session):
    dbt.ref("input_gate")
    settings, cells = glue.settings(dbt.ref("stg_settings")), dbt.ref("int_pooled_cells")
    direct = glue.as_areas(glue.where(cells, "method", "direct").filter("subgroup is null"))
    direct = direct.select("* exclude (method, age_end)")
    return stand_ins.life_expectancies((rows for _, rows in glue.split(direct, "pool")), settings)
