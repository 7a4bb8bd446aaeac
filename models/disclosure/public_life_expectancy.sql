with withheld as (
    select method, series, year, sex from {{ ref('withheld_ages') }}
    where len(rates) > 0
),

tables as (
    select
        expectancies.*,
        areas.series,
        withheld.method is not null as is_withheld
    from {{ ref('life_expectancy') }} as expectancies
    inner join {{ whole_populations() }} as areas on expectancies.area = areas.area
    left join withheld
        on
            areas.series = withheld.series
            and expectancies.method = withheld.method
            and expectancies.year = withheld.year
            and expectancies.sex = withheld.sex
),

-- Stand-ins are chosen to come within 0.05 years. One that is a whole digit out is never shown.
stand_ins as (
    select stand_ins.* from {{ ref('stand_in_e0') }} as stand_ins
    inner join tables using (method, series, year, sex)
    where abs(stand_ins.e0 - tables.e0) < 0.1
)

select
    method,
    tables.area,
    tables.area_name,
    year,
    tables.year_last,
    sex,
    {% for column in ['e0', 'e0_lower', 'e0_upper'] %}
        round(if(tables.is_withheld, stand_ins.{{ column }}, tables.{{ column }})::double, 1) as {{ column }},
    {% endfor %}
    (settings.settings ->> 'interval')::double as interval,
    case
        when not tables.is_withheld or tables.flag = 'starts_above_age_0' then tables.flag
        when stand_ins.e0 is null then 'withheld'
        else 'approximate'
    end as note
from tables
left join stand_ins using (method, series, year, sex)
cross join {{ ref('stg_settings') }} as settings
