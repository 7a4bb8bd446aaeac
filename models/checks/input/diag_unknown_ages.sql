with totals as (
    select
        pool,
        series,
        year,
        sex,
        sum(deaths_lower) as known
    from {{ ref('int_series_cells') }}
    group by all
),

unplaced as (
    select
        county_series.series,
        shares.year,
        sexes.sex,
        sum(shares.deaths) as deaths,
        min({{ place('shares.file', 'shares.line') }}) as place
    from {{ ref('int_unplaced_deaths') }} as shares
    inner join {{ ref('int_county_series') }} as county_series on shares.county = county_series.county
    inner join {{ ref('int_sexes') }} as sexes on shares.pool = sexes.pool and shares.sex = sexes.given_sex
    where shares.age is not null
    group by all
)

select
    totals.pool,
    totals.series,
    totals.year,
    totals.sex,
    coalesce(unknown_ages.deaths, 0) as unknown,
    unknown + coalesce(unplaced.deaths, 0) as spread,
    totals.known + unknown as deaths,
    coalesce(unknown_ages.place, unplaced.place) as place
from totals
left join {{ ref('int_unknown_ages') }} as unknown_ages using (series, year, sex)
left join unplaced using (series, year, sex)
