from lifemart import dbt_models, grouping


def model(dbt, session):
    settings = dbt_models.settings(dbt.ref("stg_settings"))
    counties = dbt.ref("int_county_traits")
    return grouping.group(
        counties=counties.filter("not has_groups_file").df(),
        populations=dbt.ref("int_county_years").df(),
        neighbors=dbt.ref("int_neighbors").df(),
        threshold=settings.min_population,
    )
