-- A publisher hides each small count by itself, before lifemart sums any. So in a pool with
-- suppressed counts, every cell of the publisher's table is listed here, with a row or without.

with deaths as (
    select
        deaths.*,
        ages.age_end as group_end
    from {{ ref('int_death_rows') }} as deaths
    semi join {{ ref('int_source_ages') }} using (pool, year)
    inner join {{ ref('int_death_ages') }} as ages
        on
            deaths.pool = ages.pool
            and deaths.file = ages.file
            and deaths.age = ages.age
            and deaths.age_end is not distinct from ages.stated_end
),

periods as (
    select
        pool,
        year,
        coalesce(bool_or(absent_rows = 'suppressed'), false) as hides_rows,
        max(suppressed_below) filter (where absent_rows = 'suppressed') as suppressed_below,
        bool_or(sex != 'b') as by_sex,
        min(suppressed_lower) as suppressed_lower
    from deaths
    group by all
),

-- Where a file has rows for all races together, those are its cells.
strata as (
    select
        pool,
        year,
        stratum,
        coalesce({{ totals_in('stratum') }}, 0) as totals
    from (select distinct pool, year, stratum from deaths)
    qualify totals = max(totals) over (partition by pool, year)
),

sexes as (
    select
        pool,
        year,
        unnest(if(by_sex, ['f', 'm'], ['b'])) as sex
    from periods
),

peopled_codes as (
    select distinct pool, county, period as year, code from {{ ref('int_population_rows') }}
    semi join (select pool, year as period from periods) using (pool, period)
),

death_codes as (
    select distinct pool, county, year, code from deaths
),

-- Deaths and populations may be on the two sides of a change of codes. The deaths' codes then count.
recoded as (
    select county, year from death_codes
    anti join peopled_codes using (code, year)
),

codes as (
    select * from death_codes
    union
    select * from peopled_codes
    anti join recoded using (county, year)
),

every_cell as (
    select
        codes.*,
        sexes.sex,
        ages.age,
        ages.age_end,
        strata.stratum,
        strata.totals
    from codes
    inner join sexes using (pool, year)
    inner join strata using (pool, year)
    inner join {{ ref('int_source_ages') }} as ages using (pool, year)
),

covered as (
    select distinct
        deaths.code,
        deaths.year,
        unnest(if(deaths.sex = 'b', ['b', 'f', 'm'], [deaths.sex])) as sex,
        ages.age,
        deaths.stratum,
        coalesce(deaths.deaths != 0, true) as has_deaths
    from deaths
    inner join {{ ref('int_source_ages') }} as ages
        on
            deaths.pool = ages.pool
            and deaths.year = ages.year
            and deaths.age <= ages.age
            and deaths.group_end > ages.age
),

absent as (
    select every_cell.* from every_cell
    anti join covered
        on
            every_cell.code = covered.code
            and every_cell.year = covered.year
            and every_cell.sex = covered.sex
            and every_cell.age = covered.age
            and (
                every_cell.stratum is not distinct from covered.stratum
                or (covered.has_deaths and (every_cell.totals > 0 or covered.stratum is null))
            )
)

select
    pool, county, code, year, sex, age,
    group_end as age_end,
    stratum,
    false as is_absent,
    if(suppressed_upper is null, deaths, suppressed_lower) as deaths_lower,
    coalesce(suppressed_upper, deaths) as deaths_upper
from deaths
union all
select
    pool, absent.county, absent.code, year, absent.sex, absent.age, absent.age_end, absent.stratum,
    true as is_absent,
    if(periods.hides_rows, periods.suppressed_lower, 0) as deaths_lower,
    if(periods.hides_rows, periods.suppressed_below - 1, 0) as deaths_upper
from absent
inner join periods using (pool, year)
