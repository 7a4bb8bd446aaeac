with series as (
    select
        series.*,
        settings.disclosure_threshold as threshold,
        -- Births less imputed infants are deaths.
        coalesce(subtracted.deaths >= threshold, true) as is_safe
    from {{ ref('diag_infant_series') }} as series
    cross join {{ ref('stg_settings') }} as settings
    left join (select year, sex, sum(lower_triangle) as deaths from {{ ref('int_infants') }} group by all) as subtracted
        on series.year = subtracted.year and series.sex = subtracted.sex
)

select
    year,
    sex,
    is_imputed,
    if(is_safe, round(infants), null) as infants,
    round(under_5) as under_5,
    national_infants,
    national_under_5,
    if(is_safe, round(infant_gap, 4), null) as infant_gap,
    if(least(lower_deaths, upper_deaths) >= threshold, round(lower_share, 2), null) as lower_share,
    national_lower_share
from series
