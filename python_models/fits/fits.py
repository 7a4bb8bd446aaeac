from lifemart.running import schedule
from lifemart.warehouse import fit_inputs, fit_views, glue


def model(dbt, session):
    """One model for all the methods, so that the fits share the cores and one progress display."""
    dbt.ref("input_gate")
    settings = glue.settings(dbt.ref("stg_settings"))
    tables = {
        "methods": dbt.ref("int_methods"),
        "subgroups": dbt.ref("int_subgroups"),
        "windows": dbt.ref("int_windows"),
        "window_cells": dbt.ref("int_pooled_cells"),
        "year_cells": dbt.ref("int_graduation_cells"),
        "protocol_cells": dbt.ref("int_county_model_cells"),
        "suppressed_counts": dbt.ref("suppressed_counts"),
        "compared_years": dbt.ref("int_compared_years"),
        "components": dbt.ref("components"),
        "neighbors": dbt.ref("int_series_neighbors"),
        "covariates": dbt.ref("int_covariates"),
        "hierarchy": dbt.ref("int_hierarchy"),
        "standard": dbt.ref("stg_standard"),
        "sex_differences": dbt.ref("stg_sex_differences"),
    }
    solved = dbt.ref("fit_indicators")
    others = solved.filter("part != 'finding'").to_arrow_table()
    jobs = fit_inputs.jobs(tables, settings)
    glue.free_memory(session)
    found = schedule.run_jobs(jobs, settings, others)
    fit_views.create(session, found.files)
    return found.rows
