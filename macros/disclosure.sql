{# What may be shown of the life tables of whole populations, or of their subgroups. #}
{% macro public_table_rows(by_subgroup) %}
{% set shown_if = {
    'mx': 'own', 'mx_var': 'own', 'mx_lower': 'own', 'mx_upper': 'own', 'ax': 'own',
    'qx': 'own', 'qx_var': 'own', 'qx_lower': 'own', 'qx_upper': 'own',
    'lx': 'younger', 'dx': 'own and younger', 'person_years': 'own and younger',
    'ex': 'own and older', 'ex_var': 'own and older', 'ex_lower': 'own and older', 'ex_upper': 'own and older',
    'person_years_above': 'own and younger and older',
} %}

with tables as (
    select *, false as is_unclosed from {{ ref('fit_life_tables') }}
    {{ 'where ' ~ has_subgroups() if by_subgroup }}
    union all
    select *, true as is_unclosed from {{ ref('fit_unclosed_rows') }}
),

-- A column is shown only if every rate that goes into it is.
reach as (
    select
        tables.*,
        not coalesce(list_contains(withheld.rates, tables.age), false) as own,
        coalesce(withheld.youngest >= tables.age, true) as younger,
        coalesce(withheld.oldest <= tables.age, true) as older
    from tables
    left join {{ ref('withheld_ages') }} as withheld using (method, series, year, sex)
    where tables.is_unclosed = coalesce(tables.age >= withheld.reopened_at, false)
)

select
    reach.method,
    reach.pool,
    if(registry.folder_by_state is null, 'all', areas.state) as state,
    areas.area,
    {{ 'areas.subgroup,' if by_subgroup }}
    reach.series,
    year,
    sex,
    age,
    year_last,
    {% for column, condition in shown_if.items() %}
        if({{ condition }}, {{ column }}, null) as {{ column }},
    {% endfor %}
    n,
    if(registry.observed_rates = 'all', null, reach.flag) as flag
from reach
inner join {{ subgroup_series() if by_subgroup else whole_populations() }} as areas using (series)
inner join {{ ref('method_registry') }} as registry on reach.method = registry.method
{% endmacro %}


{# Whether a row of withheld_answers is for the table that a row of a mart names, perhaps as its base. #}
{% macro is_of_table(withheld, row, prefix='') -%}
    {{ withheld }}.method = {{ row }}.method
    and {{ withheld }}.subgroup is not distinct from {{ row }}.{{ prefix }}subgroup
    {% for column in ['area', 'year', 'year_last', 'sex'] %}
        and {{ withheld }}.{{ column }} = {{ row }}.{{ prefix }}{{ column }}
    {% endfor %}
{%- endmacro %}


{# What may be shown of a mart of causes. Nearly every table of observed rates has a cause with few deaths
   at some age, and the causes' rates sum to one that is published. So such a method shows none. #}
{% macro shown_causes(mart) -%}
    (
        select * from {{ mart }}
        where method in (
            select registry.method from {{ ref('method_registry') }} as registry
            cross join {{ ref('stg_settings') }} as settings
            where registry.observed_rates = 'none' or settings.disclosure_threshold = 0
        )
    )
{%- endmacro %}
