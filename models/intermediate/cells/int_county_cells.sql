with deaths as not materialized (
    select * from {{ ref('int_death_cells') }}
),

populations as not materialized (
    select * from {{ ref('int_population_cells') }}
),

county_years as (
    select
        county,
        year,
        coalesce(bool_and(omits_zeros), false) as omits_zeros
    from (
        select county, year, omits_zeros from populations
        union
        select county, year, null as omits_zeros from deaths
        where printed != 0 or suppressed_rows > 0
    )
    group by all
),

grid as (
    select
        counties.pool,
        county_years.county,
        periods.year,
        periods.year_last,
        sexes.sex,
        coalesce(own_ages.age, ages.age) as age,
        coalesce(own_ages.age_end, ages.age_end) as age_end,
        county_years.omits_zeros
    from county_years
    inner join {{ ref('int_counties') }} as counties on county_years.county = counties.county
    inner join {{ ref('int_periods') }} as periods on counties.pool = periods.pool and county_years.year = periods.year
    inner join (select distinct pool, sex from {{ ref('int_sexes') }} where sex is not null) as sexes
        on counties.pool = sexes.pool
    inner join {{ ref('int_age_grid') }} as ages on counties.pool = ages.pool
    left join {{ ref('int_county_ages') }} as own_ages
        on
            county_years.county = own_ages.county and county_years.year = own_ages.year
            and ages.age <= own_ages.age and ages.age_end > own_ages.age
),

hidden as (
    select
        sources.county,
        sources.year,
        if(summed.pool is null, sources.sex, 'b') as sex,
        ages.age,
        sum(sources.deaths_lower) as lower,
        sum(sources.deaths_upper) as upper
    from {{ ref('int_source_exposures') }} as sources
    inner join {{ ref('int_age_grid') }} as ages
        on sources.pool = ages.pool and sources.age >= ages.age and sources.age < ages.age_end
    left join (select distinct pool from {{ ref('int_sexes') }} where sex = 'b') as summed on sources.pool = summed.pool
    where sources.is_suppressed
    group by all
),

filled as (
    select
        grid.* exclude (omits_zeros),
        coalesce(deaths.printed, 0) as printed,
        coalesce(deaths.given_rows, 0) as given_rows,
        coalesce(hidden.lower, 0) as hidden_lower,
        coalesce(hidden.upper, 0) as hidden_upper,
        coalesce(deaths.is_missing, false) as deaths_are_missing,
        deaths.file,
        deaths.line,
        case
            when populations.extent = (grid.age_end - grid.age) * (grid.year_last - grid.year + 1)
                then populations.population
            when grid.omits_zeros and grid.year = grid.year_last
                then if(populations.extent is null, 0, populations.population)
        end as population
    from grid
    left join deaths using (county, year, sex, age)
    left join populations using (county, year, sex, age)
    left join hidden using (county, year, sex, age)
)

select
    pool,
    county,
    year,
    year_last,
    sex,
    age,
    age_end,
    if(deaths_are_missing, null, printed + hidden_lower) as deaths_lower,
    if(deaths_are_missing, null, printed + hidden_upper) as deaths_upper,
    population,
    given_rows,
    file,
    line
from filled
