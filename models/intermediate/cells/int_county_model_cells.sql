with cells as (
    select * from {{ ref('int_cells') }}
),

ages as (
    select * from {{ by_single_age(ref('int_county_model_ages')) }}
),

-- Trials of direct tables use the same cells as those of the models.
pools as (
    select distinct methods.pool
    from {{ able_methods("needs = 'protocol' or has_trials") }} as methods
    cross join {{ ref('stg_settings') }} as settings
    where methods.needs = 'protocol' or settings.thin_to is not null
)

select
    cells.pool,
    cells.series,
    cells.year,
    cells.year_last,
    cells.sex,
    ages.age,
    growth.growth,
    round(fsum(coalesce(cells.deaths, cells.deaths_lower)), 9) as deaths,
    round(coalesce(fsum(cells.deaths_upper - cells.deaths_lower), 0)) as hidden,
    {{ exposure('round(fsum(cells.population), 6)', 'round(fsum(coalesce(cells.deaths, cells.deaths_lower)), 9)') }}
        as population
from cells
inner join pools on cells.pool = pools.pool
inner join ages on cells.pool = ages.pool and cells.age = ages.single_age
left join {{ ref('int_open_growth') }} as growth
    on cells.series = growth.series and cells.year = growth.year and cells.sex = growth.sex
group by all
-- So that one pool can be read without the others.
order by cells.pool
