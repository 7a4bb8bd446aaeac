-- depends_on: {{ ref('output_gate') }}

with figures as (
    select
        method,
        contrast,
        draws,
        {{ by_measure({'difference': '', 'lower': '_lower', 'upper': '_upper', 'above_zero': '_above_zero'}) }}
    from {{ ref('answers') }}
    where part = 'contrast'
),

incomplete as (
    select method, place, year, year_last from {{ ref('int_place_spans') }}
    where not is_complete
)

select
    contrasts.method,
    contrasts.contrast,
    figures.measure,
    contrasts.kind,
    places.area,
    contrasts.year,
    contrasts.year_last,
    contrasts.sex,
    base_places.area as base_area,
    contrasts.base_year,
    contrasts.base_year_last,
    contrasts.base_sex,
    figures.difference,
    figures.lower,
    figures.upper,
    figures.above_zero as probability_above_zero,
    figures.draws,
    if(own.place is null and base.place is null, null, 'some_areas_missing') as flag,
    places.subgroup,
    base_places.subgroup as base_subgroup
from {{ ref('int_contrasts') }} as contrasts
inner join figures on contrasts.method = figures.method and contrasts.contrast = figures.contrast
inner join {{ ref('int_places') }} as places on contrasts.place = places.place
inner join {{ ref('int_places') }} as base_places on contrasts.base_place = base_places.place
left join incomplete as own
    on
        (contrasts.method, contrasts.place, contrasts.year, contrasts.year_last)
        = (own.method, own.place, own.year, own.year_last)
left join incomplete as base
    on
        (contrasts.method, contrasts.base_place, contrasts.base_year, contrasts.base_year_last)
        = (base.method, base.place, base.year, base.year_last)
where figures.difference is not null
order by contrasts.method, contrasts.contrast, figures.measure
