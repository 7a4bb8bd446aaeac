from lifemart.methods import results
from lifemart.methods.model_tables.fit import fit_indicators
from lifemart.warehouse import glue


def model(dbt, session):
    """Comes before the input gate, since only solving shows that a target cannot be reached."""
    seeds = glue.seeds(
        dbt.ref("logquad_coefficients"),
        dbt.ref("clark_sharrow_ages"),
        dbt.ref("clark_sharrow_families"),
        dbt.ref("clark_sharrow_discriminants"),
        dbt.ref("model_table_errors"),
        dbt.ref("modified_logit_coefficients"),
    )
    methods = glue.model_table_methods(dbt.ref("int_chosen_methods"))
    indicators, reference = dbt.ref("int_indicators").df(), dbt.ref("stg_reference")
    tables = reference.filter("problem is null and not is_total").df() if methods else None
    settings = glue.settings(dbt.ref("stg_settings"))
    return results.stack(fit_indicators(methods, indicators, tables, seeds, settings))
