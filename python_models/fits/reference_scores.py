from lifemart.methods.model_tables.scores import score
from lifemart.warehouse import glue


def model(dbt, session):
    dbt.ref("input_gate")
    seeds = glue.seeds(
        dbt.ref("logquad_coefficients"),
        dbt.ref("clark_sharrow_ages"),
        dbt.ref("clark_sharrow_families"),
        dbt.ref("clark_sharrow_discriminants"),
        dbt.ref("model_table_errors"),
        dbt.ref("modified_logit_coefficients"),
    )
    methods = glue.model_table_methods(dbt.ref("int_chosen_methods"))
    older, reference = dbt.ref("int_model_families").df(), dbt.ref("stg_reference")
    tables = reference.filter("problem is null and not is_total").df() if methods else None
    settings = glue.settings(dbt.ref("stg_settings"))
    return score(methods, tables, older, seeds, settings.seed)
