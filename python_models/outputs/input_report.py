from lifemart.publishing.report import page
from lifemart.warehouse import glue, reporting


def model(dbt, session):
    """Written only when the input gate is about to stop the build."""
    inputs = page.Inputs(
        settings=glue.settings(dbt.ref("stg_settings")),
        files=dbt.ref("public_files").df(),
        checks=dbt.ref("public_input_checks").df(),
        codes=dbt.ref("int_codes").select("code, name").df(),
        areas=dbt.ref("public_areas").df(),
        unknown_ages=dbt.ref("public_unknown_ages").df(),
        infants=dbt.ref("public_infant_series").df(),
    )
    return reporting.write_report(inputs, None)
