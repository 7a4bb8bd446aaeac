select
    pool,
    series,
    period as year,
    covariate,
    -- In single precision, so that the order in which threads add cannot reach the fits.
    (fsum(value * (population + 1e-6)) / fsum(population + 1e-6))::float as value
from {{ ref('int_county_covariates') }}
group by all
