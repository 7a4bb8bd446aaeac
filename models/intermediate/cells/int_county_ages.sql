-- An age is a boundary of a table unless one of that table's own groups runs across it. Hidden counts
-- are bounded on the shared grid, so a pool that has any keeps to it.

with populations as not materialized (
    select * from {{ population_age_groups() }}
),

death_ages as (
    select * from {{ ref('int_death_ages') }}
),

finer as (
    select pool, age from (
        select pool, unnest([age, age_end]) as age from death_ages
        intersect
        select pool, age from populations
    ) as starts
    anti join {{ ref('int_age_grid') }} using (pool, age)
    anti join {{ ref('int_source_ages') }} using (pool)
    where starts.age <= (select settings.open_age from {{ ref('stg_settings') }} as settings)
),

groups_given as (
    select * from populations
    semi join finer using (pool)
    union
    select deaths.pool, deaths.county, deaths.year, deaths.age, death_ages.age_end
    from {{ ref('int_death_rows') }} as deaths
    semi join finer on deaths.pool = finer.pool
    inner join death_ages
        on
            deaths.pool = death_ages.pool and deaths.file = death_ages.file and deaths.age = death_ages.age
            and deaths.age_end is not distinct from death_ages.stated_end
),

tables as (
    select distinct pool, county, year from groups_given
),

starts as (
    select tables.*, grid.age from tables
    inner join {{ ref('int_age_grid') }} as grid on tables.pool = grid.pool
    union all
    select tables.*, finer.age from tables
    inner join finer on tables.pool = finer.pool
    anti join groups_given as given
        on
            tables.county = given.county and tables.year = given.year
            and finer.age > given.age and finer.age < given.age_end
)

select
    *,
    lead(age, 1, {{ open_end() }}) over (partition by county, year order by age) as age_end
from starts
