-- The county models pool a rate wherever a count in it is small, or is withheld by another method. They
-- do so in all the years of that method's window, so as not to show which year's count it is.

with small as (
    select pool, series, year, sex, age from {{ every_cell() }} as cells
    cross join {{ ref('stg_settings') }} as settings
    where {{ deaths_as_given('cells') }} < settings.disclosure_threshold - 1e-6
    union all
    select keys.pool, series, ages.year, ages.sex, unnest(ages.ages) as age from {{ ref('withheld_ages') }} as ages
    inner join {{ ref('int_series') }} as keys using (series)
)

select distinct
    small.pool,
    small.series,
    coalesce(other.year, small.year) as year,
    small.sex,
    small.age
from small
semi join {{ able_methods("needs = 'protocol'") }} using (pool)
left join {{ ref('int_windows') }} as own
    on small.pool = own.pool and small.year = own.year and own.last_year > own.first_year
left join {{ ref('int_windows') }} as other
    on own.method = other.method and own.pool = other.pool and own.last_year = other.last_year
order by small.pool
