with cells as (
    select * from {{ ref('int_county_cells') }}
),

county_series as (
    select * from {{ ref('int_county_series') }}
)

select
    cells.pool,
    county_series.series,
    cells.year,
    cells.year_last,
    cells.sex,
    coalesce(own_ages.age, cells.age) as age,
    coalesce(own_ages.age_end, cells.age_end) as age_end,
    fsum(cells.deaths_lower) as deaths_lower,
    fsum(cells.deaths_upper) as deaths_upper,
    fsum(cells.population) as population
from cells
inner join county_series on cells.county = county_series.county
left join {{ ref('int_series_ages') }} as own_ages
    on
        county_series.series = own_ages.series and cells.year = own_ages.year
        and cells.age >= own_ages.age and cells.age < own_ages.age_end
group by all
