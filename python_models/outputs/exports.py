from pathlib import Path

from lifemart.publishing import exports
from lifemart.warehouse import glue, publish


def model(dbt, session):
    settings = glue.settings(dbt.ref("stg_settings"))
    files, expectancies = dbt.ref("public_files"), dbt.ref("public_life_expectancy")
    answers = {
        "measures": dbt.ref("public_measures"),
        "contrasts": dbt.ref("public_contrasts"),
        "decomposition": dbt.ref("public_decomposition"),
        "causes": dbt.ref("public_causes"),
        "cause_decomposition": dbt.ref("public_cause_decomposition"),
        "cause_contrasts": dbt.ref("public_cause_contrasts"),
        "combined_life_tables": dbt.ref("public_combined_life_tables"),
        "subgroup_life_tables": dbt.ref("public_subgroup_life_tables").select(
            "* exclude (pool, state, series)"
        ),
    }
    return exports.write_exports(
        folder=publish.draft_folder(Path(settings.out), "exports"),
        tables=glue.by_export(dbt.ref("public_life_tables")),
        expectancies=expectancies.to_arrow_table(),
        groups=dbt.ref("county_groups").df(),
        answers=glue.in_order(answers),
        simulated=bool(files.df()["simulated"].any()),
    )
