from lifemart import dbt_models, exports


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    tables = dbt_models.by_state(dbt.ref("life_tables"), dbt.ref("int_areas"), method="usmdb")
    build = dbt.ref("build_info").df()
    groups = dbt.ref("county_groups").df()
    return exports.write_exports(tables, groups, bool(build["simulated"].iloc[0]), settings)
