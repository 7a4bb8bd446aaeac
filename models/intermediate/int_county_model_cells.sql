with cells as (
    select * from {{ ref('int_cells') }}
),

ages as (
    select * from {{ ref('int_county_model_ages') }}
),

pools as (
    select pool from {{ ref('int_methods') }}
    where method = 'usmdb' and obstacle is null
)

select
    cells.pool,
    cells.area,
    cells.year,
    cells.year_last,
    cells.sex,
    ages.age,
    round(fsum(cells.deaths), 9) as deaths,
    round(fsum(cells.population), 6) as population
from cells
inner join pools on cells.pool = pools.pool
inner join ages on cells.pool = ages.pool and cells.age >= ages.age and cells.age < ages.age_end
group by all
