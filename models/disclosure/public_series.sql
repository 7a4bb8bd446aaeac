-- What the report draws of each method by age. A standardised deviation would give its count away.

{% set of_cells = {'observed': 'deaths / population', 'deaths': 'round(deaths)', 'age_end': 'age_end'} %}

with wanted as (
    select method, unnest(report_series) as name from {{ ref('method_registry') }}
),

by_sex as (
    select method, series, year, sex, age, age_end, deaths, population from {{ ref('int_pooled_cells') }}
    semi join wanted using (method)
),

with_both_sexes as (
    select * from by_sex
    union all
    select method, series, year, 'b' as sex, age, age_end, sum(deaths) as deaths, sum(population) as population
    from by_sex
    group by method, series, year, age, age_end
    having count(*) = 2
),

cells as (
    select cells.* from with_both_sexes as cells
    left join {{ ref('withheld_ages') }} as withheld using (method, series, year, sex)
    where not coalesce(list_contains(withheld.counts, cells.age), false) and cells.population > 0
),

estimates as (
    select method, name, series, year, sex, age, estimate as value
    from {{ ref('fit_parameters') }}
    where
        (series is not null or not contains(position, 'subgroup='))
        and (name not like '%threshold_probability' or estimate > 1e-6)
        and (name != 'deviation' or (method, series, year, sex, age) in (
            select (cells.method, cells.series, cells.year, cells.sex, cells.age) from cells
        ))
),

by_series as (
    select * from estimates
    {% for name, value in of_cells.items() %}
        union all
        select method, '{{ name }}' as name, series, year, sex, age, {{ value }} as value from cells
    {% endfor %}
),

points as (
    select method, name, area, year, sex, age, value from by_series
    left join {{ ref('int_series') }} using (series)
    where subgroup is null
    {% for name in ['mx', 'mx_lower', 'mx_upper'] %}
        union all
        select method, '{{ name }}' as name, area, year, sex, age, {{ name }} as value
        from {{ ref('public_life_tables') }}
        semi join wanted using (method)
        where mx is not null
    {% endfor %}
)

select
    method,
    name,
    area,
    year,
    sex,
    list(age order by age) as ages,
    list(printf('%.4g', value)::double order by age) as figures
from points
semi join wanted using (method, name)
group by all
