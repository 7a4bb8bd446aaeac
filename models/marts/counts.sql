-- Marts change together, and only once every fit has succeeded.
-- depends_on: {{ ref('int_fits') }}

select
    area,
    year,
    sex,
    age,
    year_last,
    nullif(age_end, {{ open_end() }}) - age as n,
    deaths,
    deaths_lower,
    deaths_upper,
    deaths_of_unknown_age,
    population
from {{ ref('int_cells') }}
order by area, year, sex, age
