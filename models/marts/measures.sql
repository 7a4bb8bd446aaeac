{{ config(materialized='view') }}
-- depends_on: {{ ref('output_gate') }}

with figures as (
    select method, area, year, year_last, sex, {{ by_measure({'estimate': '', 'lower': '_lower', 'upper': '_upper'}) }}
    from {{ ref('answers') }}
    where part = 'measures'
)

select
    figures.method,
    figures.area,
    null::varchar as subgroup,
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
    if(not spans.is_complete, 'some_areas_missing', null) as flag
from figures
inner join {{ ref('int_places') }} as places on figures.area = places.place
left join (select * rename (place as area) from {{ ref('int_place_spans') }}) as spans
    using (method, area, year, year_last)
where figures.estimate is not null
