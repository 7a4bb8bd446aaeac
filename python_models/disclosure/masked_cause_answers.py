from lifemart.warehouse import answering, glue


def model(dbt, session):
    tables = {
        "methods": dbt.ref("int_methods"),
        "standard": dbt.ref("stg_standard_population"),
        "places": dbt.ref("int_places"),
        "subgroups": dbt.ref("int_subgroups"),
        "spans": dbt.ref("int_place_spans"),
        "contrasts": dbt.ref("int_contrasts"),
        "window_cells": dbt.ref("masked_cells"),
        "protocol_cells": dbt.ref("int_county_model_cells"),
        "life_tables": dbt.ref("masked_life_tables"),
        "runs": dbt.ref("fit_runs"),
        "causes": dbt.ref("masked_cause_cells"),
        "cause_cells": dbt.ref("masked_cause_cells"),
    }
    return answering.answer_by_cause(tables, glue.settings(dbt.ref("stg_settings")), is_masked=True)
