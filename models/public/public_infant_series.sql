select
    series.year,
    series.sex,
    series.is_imputed,
    series.infants,
    series.under_5,
    series.national_infants,
    series.national_under_5,
    series.infant_gap,
    if(least(series.lower_deaths, series.upper_deaths) >= settings.disclosure_threshold, series.lower_share, null)
        as lower_share,
    series.national_lower_share
from {{ ref('diag_infant_series') }} as series
cross join {{ ref('stg_settings') }} as settings
