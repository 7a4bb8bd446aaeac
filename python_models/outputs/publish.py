from lifemart.warehouse import glue


def model(dbt, session):
    dbt.ref("disclosure_summary")
    dbt.ref("exports")
    dbt.ref("results_page")
    marts = {
        "build_info": dbt.ref("build_info"),
        "causes": dbt.ref("causes"),
        "cause_decomposition": dbt.ref("cause_decomposition"),
        "cause_contrasts": dbt.ref("cause_contrasts"),
        "combined_life_tables": dbt.ref("combined_life_tables"),
        "contrasts": dbt.ref("contrasts"),
        "counts": dbt.ref("counts"),
        "county_groups": dbt.ref("county_groups"),
        "county_suggestions": dbt.ref("county_suggestions"),
        "decomposition": dbt.ref("decomposition"),
        "fit_diagnostics": dbt.ref("fit_diagnostics"),
        "life_expectancy": dbt.ref("life_expectancy"),
        "life_tables": dbt.ref("life_tables"),
        "measures": dbt.ref("measures"),
        "model_table_scores": dbt.ref("model_table_scores"),
        "parameters": dbt.ref("parameters"),
        "subgroup_combined_life_tables": dbt.ref("subgroup_combined_life_tables"),
        "subgroup_counts": dbt.ref("subgroup_counts"),
        "subgroup_life_expectancy": dbt.ref("subgroup_life_expectancy"),
        "subgroup_life_tables": dbt.ref("subgroup_life_tables"),
        "subgroup_parameters": dbt.ref("subgroup_parameters"),
        "validation": dbt.ref("validation"),
    }
    return glue.publish_build(session, marts, glue.settings(dbt.ref("stg_settings")))
