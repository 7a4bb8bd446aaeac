select
    predicted.method,
    predicted.pool,
    age_limit,
    series,
    year,
    sex,
    age,
    round(cells.deaths) as deaths,
    round(cells.deaths) + cells.hidden as deaths_upper,
    predicted.mean as fitted_deaths,
    predicted.sd ** 2 as fitted_variance,
    predicted.lower as simulated_lower,
    predicted.estimate as simulated_median,
    predicted.upper as simulated_upper
from {{ ref('fit_cells') }} as predicted
inner join {{ ref('int_methods') }} using (method, pool)
inner join {{ ref('int_county_model_cells') }} as cells using (age_limit, series, year, sex, age)
where cells.population > 0
