with periods as (
    select * from {{ ref('int_periods') }}
),

counted_back as (
    select
        periods.pool,
        periods.year,
        periods.year_last - periods.year + 1 as years,
        max(periods.year_last) over (partition by periods.pool) as newest,
        if(
            settings.pool_years = 1,
            periods.year_last,
            newest - (newest - periods.year_last) // settings.pool_years * settings.pool_years
        ) as last_year,
        if(settings.pool_years = 1, periods.year, last_year - settings.pool_years + 1) as first_year
    from periods
    cross join {{ ref('stg_settings') }} as settings
)

select
    pool,
    year,
    first_year,
    last_year,
    sum(years) over same_window = last_year - first_year + 1 and min(year) over same_window = first_year as is_whole
from counted_back
window same_window as (partition by pool, last_year)
