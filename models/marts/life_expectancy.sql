-- depends_on: {{ ref('output_gate') }}

with tables as (
    select
        method,
        series,
        year,
        sex,
        year_last,
        {% for part in ['', '_var', '_lower', '_upper', '_p10', '_p90'] %}
            max(ex{{ part }}) filter (where age = 0) as e0{{ part }},
        {% endfor %}
        {% for part in ['', '_lower', '_upper'] %}
            max(ex{{ part }}) filter (where age = 65) as e65{{ part }},
        {% endfor %}
        {% for column in ['rank', 'rank_lower', 'rank_upper'] %}
            max({{ column }}) filter (where age = 0) as {{ column }},
        {% endfor %}
        if(
            min(age) > 0,
            'starts_above_age_0',
            coalesce(
                max(flag) filter (where age = 0 and (ex is null or starts_with(flag, 'implausible'))),
                max(flag) filter (where flag = 'closed_early')
            )
        ) as flag
    from {{ ref('fit_life_tables') }}
    where age in (0, 65) or n is null
    group by method, series, year, sex, year_last
)

select
    tables.method,
    areas.area,
    tables.year,
    tables.sex,
    areas.area_name,
    areas.pool as level1,
    tables.* exclude (method, series, year, sex)
from tables
inner join {{ whole_populations() }} as areas on tables.series = areas.series
order by tables.method, areas.area, tables.year, tables.sex
