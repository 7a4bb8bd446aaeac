with from_births as (
    select distinct
        county_groups.area,
        infants.period as year
    from {{ ref('int_infants') }} as infants
    inner join {{ ref('int_county_groups') }} as county_groups on infants.county = county_groups.county
    where infants.births is not null
),

cells as (
    select
        cells.*,
        settings.disclosure_threshold as threshold,
        cells.deaths - cells.deaths_of_unknown_age as given,
        given < threshold - 1e-6 as is_small,
        threshold > 0 and abs(given - round(given)) > 1e-6 as came_spread,
        -- A rate and its variance give the population, and births less infants are deaths.
        threshold > 0 and cells.age < 5 and exists (
            select 1 from from_births
            where from_births.area = cells.area and from_births.year between cells.year and cells.year_last
        ) as is_from_births
    from {{ ref('int_direct_cells') }} as cells
    cross join {{ ref('stg_settings') }} as settings
),

-- Spreading multiplies every cell by one ratio. Its digits give away both the deaths of unknown age
-- and the sum of the others, so the whole table goes if either must stay hidden.
by_sex as (
    select
        *,
        sum(deaths_of_unknown_age) over one_table as unknown,
        is_small
        or is_from_births
        or bool_or(came_spread) over one_table
        or (unknown > 0 and (unknown < threshold - 1e-6 or bool_or(is_small) over one_table)) as is_withheld
    from cells
    window one_table as (partition by area, year, sex)
)

select pool, area, year, year_last, sex, age, deaths, is_withheld from by_sex
union all
-- Both sexes less one would give the other.
select
    pool,
    area,
    year,
    year_last,
    'b' as sex,
    age,
    sum(deaths) as deaths,
    bool_or(is_withheld) as is_withheld
from by_sex
group by pool, area, year, year_last, age
having count(*) = 2
