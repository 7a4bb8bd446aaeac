from lifemart.warehouse import glue, masking


def model(dbt, session):
    tables = {
        "methods": dbt.ref("int_methods"),
        "window_cells": dbt.ref("masked_cells"),
        "protocol_cells": dbt.ref("int_county_model_cells"),
        "withheld_model_cells": dbt.ref("withheld_model_cells"),
        "year_cells": dbt.ref("int_graduation_cells"),
        "life_tables": dbt.ref("fit_life_tables"),
    }
    return masking.fits(tables, glue.settings(dbt.ref("stg_settings")))
