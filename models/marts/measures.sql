{{ config(materialized='view') }}
-- depends_on: {{ ref('output_gate') }}

with figures as (
    select method, area, year, year_last, sex, {{ by_measure({'estimate': '', 'lower': '_lower', 'upper': '_upper'}) }}
    from {{ ref('answers') }}
    where part = 'measures'
    union all
    select method, area, year, year_last, sex, 'slope_index' as measure, e0, e0_lower, e0_upper
    from {{ ref('answers') }}
    where part = 'slope'
)

select
    figures.method,
    places.area,
    places.subgroup,
    figures.year,
    figures.year_last,
    figures.sex,
    figures.measure,
    places.level,
    places.name as area_name,
    if(len(places.pools) = 1, places.pools[1], null) as pool,
    coalesce(spans.is_period, false) as is_period,
    figures.estimate,
    figures.lower,
    figures.upper,
    if(
        figures.measure = 'standardised_rate', (select min(standard) from {{ ref('stg_standard_population') }}), null
    ) as standard,
    if(not spans.is_complete, 'some_areas_missing', doubts.flag) as flag
from figures
inner join {{ ref('int_places') }} as places on figures.area = places.place
left join {{ ref('int_place_spans') }} as spans
    on
        figures.method = spans.method and figures.area = spans.place
        and figures.year = spans.year and figures.year_last = spans.year_last
left join {{ ref('diag_doubtful_tables') }} as doubts
    on
        figures.method = doubts.method and figures.area = doubts.series and figures.sex = doubts.sex
        and figures.year = doubts.year and figures.year_last = doubts.year_last
where figures.estimate is not null
