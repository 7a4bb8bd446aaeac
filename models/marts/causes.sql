-- depends_on: {{ ref('output_gate') }}

select
    figures.method,
    places.area,
    places.subgroup,
    figures.year,
    figures.year_last,
    figures.sex,
    figures.cause,
    causes.cause_code,
    places.level,
    places.name as area_name,
    coalesce(spans.is_period, false) as is_period,
    figures.deaths,
    {% for name in ['standardised_rate', 'chance_of_dying', 'years_lost', 'e0_gain'] %}
        figures.{{ name }},
        figures.{{ name }}_lower,
        figures.{{ name }}_upper,
    {% endfor %}
    if(not spans.is_complete, 'some_areas_missing', null) as flag
from {{ ref('cause_answers') }} as figures
inner join {{ ref('int_places') }} as places on figures.area = places.place
inner join {{ ref('int_causes') }} as causes on figures.cause = causes.cause
left join {{ ref('int_place_spans') }} as spans
    on
        figures.method = spans.method and figures.area = spans.place
        and figures.year = spans.year and figures.year_last = spans.year_last
where figures.part = 'cause' and figures.deaths is not null
order by
    figures.method, places.area, places.subgroup nulls first, figures.year, figures.year_last, figures.sex,
    figures.cause
