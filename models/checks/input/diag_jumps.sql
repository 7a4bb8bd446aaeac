with totals as (
    select
        pool,
        series,
        year,
        year_last,
        sum(population) as person_years,
        sum(population) / (year_last - year + 1) as population,
        greatest(sum(coalesce(deaths, (deaths_lower + deaths_upper) / 2)), 0) as deaths
    from {{ every_cell() }}
    group by pool, series, year, year_last
    having sum(population) > 0
),

steps as (
    select
        later.pool,
        later.series,
        later.year,
        earlier.population as population_before,
        later.population,
        (later.deaths + 0.5) / later.person_years / ((earlier.deaths + 0.5) / earlier.person_years) as rate_ratio,
        -- On the square-root scale, a Poisson count has a standard deviation of a half.
        (sqrt(later.deaths) - sqrt(earlier.deaths * later.person_years / earlier.person_years)) * sqrt(2) as z
    from totals as later
    inner join totals as earlier on later.series = earlier.series and later.year = earlier.year_last + 1
    where later.year = later.year_last
)

select
    'population' as kind,
    pool,
    series,
    year,
    greatest(population / population_before, population_before / population) as ratio,
    'The population of area ' || series || ' went from ' || round(population_before)::bigint || ' to '
    || round(population)::bigint || ' in ' || year || '.' as message
from steps
where abs(population - population_before) > 500 and abs(ln(population / population_before)) > 0.1
union all
select
    'death' as kind,
    pool,
    series,
    year,
    greatest(rate_ratio, 1 / rate_ratio) as ratio,
    'The death rate of area ' || series || if(z > 0, ' rose', ' fell') || ' sharply in ' || year || '.' as message
from steps
where abs(z) > 5 and abs(ln(rate_ratio)) > 0.15
