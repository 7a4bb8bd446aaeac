{% set shown_if = {
    'mx': 'own', 'mx_var': 'own', 'mx_lower': 'own', 'mx_upper': 'own', 'ax': 'own',
    'qx': 'own', 'qx_var': 'own', 'qx_lower': 'own', 'qx_upper': 'own',
    'lx': 'younger', 'dx': 'own and younger', 'person_years': 'own and younger',
    'ex': 'own and older', 'ex_var': 'own and older', 'ex_lower': 'own and older', 'ex_upper': 'own and older',
    'person_years_above': 'own and younger and older',
} %}

-- Direct rates are counts over populations, and so is the infant rate of elt17.
with tables as (
    select * from {{ ref('fits') }}
    where part = 'life_table'
),

withheld as (
    select method, area, year, sex, min(age) as youngest, max(age) as oldest, list(age) as ages
    from {{ ref('public_pooled_cells') }}
    where is_withheld and (method = 'direct' or (method = 'elt17' and age = 0))
    group by all
),

-- A column is shown only if every rate that goes into it is.
reach as (
    select
        tables.*,
        not coalesce(list_contains(withheld.ages, tables.age), false) as own,
        coalesce(withheld.youngest >= tables.age, true) as younger,
        coalesce(withheld.oldest <= tables.age, true) as older
    from tables
    left join withheld using (method, area, year, sex)
)

select
    reach.method,
    if(reach.method in ('usmdb', 'persistent', 'direct'), areas.state, 'all') as state,
    area,
    year,
    sex,
    age,
    year_last,
    {% for column, condition in shown_if.items() %}
        if({{ condition }}, {{ column }}, null) as {{ column }},
    {% endfor %}
    n,
    if(reach.method = 'direct', null, reach.flag) as flag
from reach
inner join {{ ref('int_table_areas') }} as areas using (area)
