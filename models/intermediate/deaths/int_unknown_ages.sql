with deaths as (
    select * from {{ ref('int_death_cells') }}
),

county_series as (
    select * from {{ ref('int_county_series') }}
)

select
    county_series.series,
    deaths.year,
    deaths.sex,
    fsum(deaths.printed) as deaths,
    min({{ place('deaths.file', 'deaths.line') }}) as place
from deaths
inner join county_series on deaths.county = county_series.county
where deaths.age is null and deaths.printed > 0
group by all
