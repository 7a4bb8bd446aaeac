select
    pool,
    area,
    year,
    year_last,
    sex,
    age,
    deaths,
    population
from {{ ref('int_cells') }}
semi join (select pool from {{ ref('int_methods') }} where method = 'elt17' and obstacle is null) using (pool)
