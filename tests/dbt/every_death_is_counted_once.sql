with given as (
    select
        pool,
        year,
        sum(deaths) as deaths
    from {{ ref('int_death_rows') }}
    group by all
),

kept as (
    select
        areas.pool,
        counts.year,
        sum(coalesce(counts.deaths, counts.deaths_lower)) as deaths,
        count(counts.deaths_lower) as suppressed
    from {{ ref('counts') }} as counts
    inner join {{ ref('int_areas') }} as areas on counts.area = areas.area
    group by all
)

select
    pool,
    year,
    coalesce(kept.deaths, 0) - coalesce(given.deaths, 0) as surplus
from given
full join kept using (pool, year)
where surplus < -0.01 or (surplus > 0.01 and kept.suppressed = 0)
