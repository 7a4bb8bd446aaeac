with sightings as (
    select code, state, name from {{ ref('stg_deaths') }}
    where problem is null and not is_total
    union
    select code, state, name from {{ ref('stg_population') }}
    where problem is null and not is_total
),

described as (
    select
        code,
        min(name) as name,
        min(level1) as level1
    from {{ ref('stg_areas') }}
    group by code
),

counties as (
    select
        code as county,
        min(name) as name,
        min(state) as state_label,
        upper(min(state) filter (where regexp_full_match(state, '[A-Za-z]{2}'))) as postal,
        if(regexp_full_match(code, '\d\d[0-9A-Za-z]{3}'), left(code, 2), null) as prefix
    from sightings
    group by code
),

pooled as (
    select
        counties.county,
        coalesce(described.name, counties.name) as name,
        coalesce(
            described.level1,
            counties.prefix,
            -- A code such as CA001 goes with the counties that share its State column.
            if(
                counties.state_label is not null,
                coalesce(min(counties.prefix) over (partition by counties.state_label), counties.state_label),
                'all'
            )
        ) as pool,
        coalesce(counties.postal, if(described.level1 is null, states.postal, null)) as postal
    from counties
    left join described on counties.county = described.code
    left join {{ ref('us_states') }} as states on counties.prefix = states.fips
)

select
    county,
    name,
    pool,
    coalesce(min(postal) over (partition by pool), pool) as state
from pooled
