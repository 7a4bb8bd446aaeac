from lifemart.publishing.report import page, results
from lifemart.warehouse import glue, reporting


def model(dbt, session):
    checks = dbt.ref("public_input_checks")
    inputs = page.Inputs(
        settings=glue.settings(dbt.ref("stg_settings")),
        files=dbt.ref("public_files").df(),
        checks=checks.union(dbt.ref("public_output_checks")).df(),
        codes=dbt.ref("int_codes").select("code, name").df(),
        areas=dbt.ref("public_areas").df(),
        unknown_ages=dbt.ref("public_unknown_ages").df(),
        infants=dbt.ref("public_infant_series").df(),
    )
    found = results.Results(
        curves=dbt.ref("public_curves").to_arrow_table(),
        fits=dbt.ref("public_fits").df(),
        high_rhats=dbt.ref("public_high_rhats").df(),
        examples=dbt.ref("public_predictive_examples").df(),
        totals=dbt.ref("public_state_totals").df(),
        jumps=dbt.ref("public_jumps").df(),
        series=dbt.ref("public_series").df(),
        indicators=dbt.ref("public_indicator_rows").df(),
        scores=dbt.ref("reference_scores").df(),
        validation=dbt.ref("public_validation").df(),
    )
    return reporting.write_report(inputs, found)
