-- depends_on: {{ ref('output_gate') }}

select
    tables.method,
    tables.area,
    tables.year,
    tables.year_last,
    tables.sex,
    tables.age,
    places.level,
    places.name as area_name,
    spans.is_period,
    tables.n,
    tables.mx,
    tables.ax,
    tables.qx,
    tables.lx,
    tables.dx,
    tables.person_years,
    tables.person_years_above,
    tables.ex,
    tables.mx_var,
    tables.mx_lower,
    tables.mx_upper,
    tables.qx_var,
    tables.qx_lower,
    tables.qx_upper,
    tables.ex_var,
    tables.ex_lower,
    tables.ex_upper,
    if(spans.is_complete, tables.flag, 'some_areas_missing') as flag
from {{ ref('answers') }} as tables
inner join {{ ref('int_places') }} as places on tables.area = places.place
inner join (select * rename (place as area) from {{ ref('int_place_spans') }}) as spans
    using (method, area, year, year_last)
where tables.part = 'life_table'
order by tables.method, tables.area, tables.year, tables.year_last, tables.sex, tables.age
