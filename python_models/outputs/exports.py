from pathlib import Path

from lifemart import dbt_models, exports, publish


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    tables, areas = dbt.ref("public_life_tables"), dbt.ref("int_areas")
    build = dbt.ref("build_info").df()
    return exports.write_exports(
        folder=publish.draft_folder(Path(settings.out), "exports"),
        tables={
            ".": dbt_models.by_state(tables, areas, "usmdb"),
            "direct": dbt_models.by_state(tables, areas, "direct"),
        },
        groups=dbt.ref("county_groups").df(),
        simulated=bool(build["simulated"].iloc[0]),
    )
