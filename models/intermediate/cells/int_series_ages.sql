-- Counties that are grouped, and years that are pooled, keep the boundaries that all of them have.

with ages as (
    select
        county_groups.area as series,
        ages.county,
        ages.year,
        ages.age,
        coalesce(windows.last_year, ages.year) as last_year
    from {{ ref('int_county_ages') }} as ages
    inner join {{ ref('int_county_groups') }} as county_groups on ages.county = county_groups.county
    left join (
        select distinct pool, year, last_year from {{ ref('int_windows') }}
        semi join (select method from {{ ref('method_registry') }} where needs = 'windows') using (method)
    ) as windows on ages.pool = windows.pool and ages.year = windows.year
),

shared as (
    select distinct series, year, age from ages
    qualify
        count(*) over (partition by series, last_year, age)
        = count(distinct row(county, year)) over (partition by series, last_year)
)

select
    *,
    lead(age, 1, {{ open_end() }}) over (partition by series, year order by age) as age_end,
    array_to_string(list_sort(list(age) over (partition by series, year)), ' ') as age_groups
from shared
