with populations as (
    select distinct
        pool,
        age,
        age_end,
        infants.county is not null as is_split
    from {{ ref('int_population_rows') }}
    left join (select county, year, sex, 0 as age from {{ ref('int_infants') }}) as infants
        using (county, year, sex, age)
    where age is not null
),

age_groups as (
    select pool, age, age_end from {{ ref('int_death_ages') }}
    union
    select pool, age, if(is_split, 1, age_end) as age_end from populations
    union
    select pool, 1 as age, age_end from populations
    where is_split
),

starts as (
    select distinct
        age_groups.pool,
        age_groups.age
    from age_groups
    cross join {{ ref('stg_settings') }} as settings
    qualify age_groups.age <= greatest(settings.open_age, min(age_groups.age) over (partition by age_groups.pool))
),

-- An age is a boundary of the shared grid unless some group, on either side, runs across it.
shared as (
    select
        starts.pool,
        starts.age
    from starts
    where not exists (
        select 1 from age_groups
        where age_groups.pool = starts.pool and age_groups.age < starts.age and age_groups.age_end > starts.age
    )
)

select
    pool,
    age,
    lead(age, 1, {{ open_end() }}) over (partition by pool order by age) as age_end
from shared
