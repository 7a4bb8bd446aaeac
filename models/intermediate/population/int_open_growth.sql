-- The slope of the log population over five periods. In a small area that is mostly chance, so it is
-- drawn towards the pool's: by half where 400 people are 85 or over, and more in a shorter series.

with oldest as (
    select
        cells.pool,
        cells.series,
        cells.subgroup,
        cells.year,
        cells.sex,
        (cells.year + cells.year_last) / 2 as middle,
        sum(cells.population / (cells.year_last - cells.year + 1)) as people
    from {{ every_cell() }} as cells
    cross join {{ ref('stg_settings') }} as settings
    where cells.age >= 85 and settings.open_interval = 'growth_adjusted'
    group by all
),

own as (
    select
        *,
        regr_slope(ln(people + 1), middle) over nearby as slope,
        if(count(*) over nearby > 1, people * (count(*) over nearby - 1) / 4, 0) as evidence
    from oldest
    window nearby as (partition by series, sex order by year rows between 2 preceding and 2 following)
),

pooled as (
    select
        *,
        if(evidence > 0, evidence * slope, 0) as weighted,
        coalesce(sum(weighted) over pool_year / nullif(sum(evidence) over pool_year, 0), 0) as pool_slope
    from own
    window pool_year as (partition by pool, subgroup, year, sex)
)

select
    series,
    year,
    sex,
    round(least(greatest((weighted + 400 * pool_slope) / (evidence + 400), -0.08), 0.08), 9) as growth
from pooled
