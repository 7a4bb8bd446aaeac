with deaths as (
    select * from {{ rows_and_shares() }}
    semi join {{ ref('int_periods') }} using (pool, year, year_last)
)

select
    deaths.county,
    deaths.year,
    sexes.sex,
    coalesce(own_ages.age, grid.age) as age,
    coalesce(fsum(deaths.deaths), 0) as printed,
    count(deaths.code) as given_rows,
    count(deaths.suppressed_upper) as suppressed_rows,
    bool_or(deaths.deaths is null and deaths.suppressed_upper is null) as is_missing,
    min((coalesce(deaths.deaths, 0) = 0, deaths.file, deaths.line))[2] as file,
    min((coalesce(deaths.deaths, 0) = 0, deaths.file, deaths.line))[3] as line
from deaths
inner join {{ ref('int_sexes') }} as sexes on deaths.pool = sexes.pool and deaths.sex = sexes.given_sex
{{ join_age_groups('deaths', county='deaths.county') }}
group by all
