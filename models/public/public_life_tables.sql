{% set shown_if = {
    'mx': 'own', 'mx_var': 'own', 'mx_lower': 'own', 'mx_upper': 'own', 'ax': 'own',
    'qx': 'own', 'qx_var': 'own', 'qx_lower': 'own', 'qx_upper': 'own',
    'lx': 'younger', 'dx': 'own and younger', 'person_years': 'own and younger',
    'ex': 'own and older', 'ex_var': 'own and older', 'ex_lower': 'own and older', 'ex_upper': 'own and older',
    'person_years_above': 'own and younger and older',
} %}

-- A column is shown only if every rate that goes into it is.
with tables as (
    select
        fits.*,
        fits.method != 'direct' or coalesce(not cells.is_withheld, false) as own
    from {{ ref('int_fits') }} as fits
    left join {{ ref('public_direct_cells') }} as cells using (area, year, sex, age)
    where fits.part = 'life_table'
),

reach as (
    select
        *,
        coalesce(min(age) filter (where not own) over one_table >= age, true) as younger,
        coalesce(max(age) filter (where not own) over one_table <= age, true) as older
    from tables
    window one_table as (partition by method, area, year, sex)
)

select
    method,
    area,
    year,
    sex,
    age,
    year_last,
    {% for column, condition in shown_if.items() %}
        if({{ condition }}, {{ column }}, null) as {{ column }},
    {% endfor %}
    n
from reach
