from pathlib import Path

from lifemart import dbt_models, exports, publish


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    build, expectancies = dbt.ref("build_info").df(), dbt.ref("life_expectancy")
    return exports.write_exports(
        folder=publish.draft_folder(Path(settings.out), "exports"),
        tables=dbt_models.by_export(dbt.ref("public_life_tables")),
        districts=expectancies.filter("method = 'topals'").df(),
        groups=dbt.ref("county_groups").df(),
        simulated=bool(build["simulated"].iloc[0]),
    )
