from lifemart.warehouse import count_checks


def model(dbt, session):
    ages = dbt.ref("diag_age_rows")
    return count_checks.faults(
        counties=dbt.ref("int_county_cells"),
        deaths=dbt.ref("int_death_cells"),
        subgroups=dbt.ref("int_subgroup_cells"),
        ages=ages.df(),
    )
