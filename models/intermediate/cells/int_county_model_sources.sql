with sexes as (
    select
        pool,
        list(distinct sex) as sexes
    from {{ ref('int_sexes') }}
    group by pool
),

sources as (
    select
        cells.* exclude (county, sex, age, age_end, is_suppressed),
        county_series.series,
        if(list_contains(sexes.sexes, 'b'), 'b', cells.sex) as sex,
        ages.age_limit,
        ages.age,
        cells.sex as source_sex,
        cells.age as source_age,
        cells.age_end as source_age_end
    from {{ ref('int_source_exposures') }} as cells
    inner join {{ ref('int_county_series') }} as county_series on cells.county = county_series.county
    inner join sexes on cells.pool = sexes.pool
    inner join {{ ref('int_county_model_ages') }} as ages
        on cells.pool = ages.pool and cells.age >= ages.age and cells.age < ages.age_end
),

with_subgroups as (
    select *, null::varchar as subgroup from sources
    union all
    select sources.* replace ({{ subgroup_key('sources.series', 'labels.subgroup') }} as series), labels.subgroup
    from sources
    inner join (
        select distinct stratum, subgroup from {{ ref('int_death_rows') }} where subgroup is not null
    ) as labels on sources.stratum = labels.stratum
)

select * from with_subgroups
semi join {{ ref('int_county_model_cells') }} using (age_limit, series, year, sex, age)
