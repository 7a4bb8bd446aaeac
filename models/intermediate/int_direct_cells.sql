with cells as (
    select * from {{ ref('int_cells') }}
),

pools as (
    select pool from {{ ref('int_methods') }}
    where method = 'direct' and obstacle is null
),

windows as (
    select * from {{ ref('int_direct_windows') }}
    where is_whole
),

pooled as (
    select
        cells.pool,
        cells.area,
        windows.first_year as year,
        windows.last_year as year_last,
        cells.sex,
        cells.age,
        round(fsum(cells.deaths), 9) as deaths,
        fsum(cells.deaths_of_unknown_age) as deaths_of_unknown_age,
        round(fsum(cells.population), 6) as population,
        sum(cells.year_last - cells.year + 1) as years
    from cells
    inner join pools on cells.pool = pools.pool
    inner join windows on cells.pool = windows.pool and cells.year = windows.year
    group by all
)

select * exclude (years)
from pooled
where years = year_last - year + 1
