select
    pool,
    series,
    subgroup,
    year,
    year_last,
    sex,
    age,
    deaths,
    -- The infant rate is a direct one, of the summed years.
    if(age = 0, population, {{ exposure('population', 'deaths') }}) as population
from {{ every_cell() }}
semi join {{ able_methods("needs = 'years'") }} using (pool)
