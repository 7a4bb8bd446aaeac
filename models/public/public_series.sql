-- What the report draws of each method by age. A parameter is left out at an age whose count is withheld.

{% set of_cells = {'observed': 'deaths / population', 'deaths': 'round(deaths)', 'age_end': 'age_end'} %}

with wanted as (
    select method, unnest(report_series) as name from {{ ref('method_registry') }}
),

by_sex as (
    select * from {{ ref('masked_cells') }}
    semi join wanted using (method)
    where subgroup is null
),

cells as (
    select method, series, year, sex, age, age_end, deaths, population from by_sex
    union all
    select method, series, year, 'b' as sex, age, age_end, sum(deaths) as deaths, sum(population) as population
    from by_sex
    group by method, series, year, age, age_end
    having count(deaths) = 2
),

rates as (
    select * from {{ ref('public_life_tables') }}
    semi join wanted using (method)
),

estimates as (
    select method, name, series, year, sex, age, estimate as value from {{ ref('fit_parameters') }}
    semi join wanted using (method, name)
    where not contains(position, 'subgroup=') and (name not like '%threshold_probability' or estimate > 1e-6)
),

-- A standard that is derived from small counts gives way to the public rates.
few as (
    select method, year, sex, age, max(age_end) - 1 as oldest from by_sex
    cross join {{ ref('stg_settings') }} as settings
    group by method, year, sex, age, settings.disclosure_threshold
    having count(deaths) = 0 and sum(withheld_deaths) < 3 * settings.disclosure_threshold
),

in_place as (
    select rates.method, rates.year, rates.sex, rates.age, avg(ln(rates.mx)) as value from rates
    semi join few
        on
            (rates.method, rates.year, rates.sex) = (few.method, few.year, few.sex)
            and rates.age between few.age and few.oldest
    group by all
),

standard as (
    select own.* replace ({{ to_digits('coalesce(in_place.value, own.value)', 3) }} as value)
    from estimates as own
    left join in_place using (method, year, sex, age)
    where own.name = 'standard'
),

by_series as (
    select * from standard
    union all
    -- So do the offsets from it.
    select method, knots.name, knots.series, year, sex, age, ln(rates.mx) - standard.value as value
    from estimates as knots
    inner join rates using (method, series, year, sex, age)
    inner join standard using (method, year, sex, age)
    where knots.name = 'alpha'
    union all
    select
        own.* replace (
            if(own.name = 'deviation', {{ to_digits('value', of='1.0') }}, {{ to_digits('value', 3) }}) as value
        )
    from estimates as own
    anti join (select * from by_sex where deaths is null) as withheld
        on
            own.method = withheld.method and own.series = withheld.series
            and own.year = withheld.year and own.sex = withheld.sex
            and own.age between withheld.age and withheld.age_end - 1 and own.name not like '%probability'
    where own.name not in ('standard', 'alpha')
    {% for name, value in of_cells.items() %}
        union all
        select method, '{{ name }}' as name, series, year, sex, age, {{ value }} as value from cells
        where deaths is not null and population > 0
    {% endfor %}
    {% for name in ['mx', 'mx_lower', 'mx_upper'] %}
        union all
        select method, '{{ name }}' as name, series, year, sex, age, {{ name }} as value from rates
    {% endfor %}
)

select
    method,
    name,
    area,
    year,
    sex,
    list(age order by age) as ages,
    list(printf('%.4g', value)::double order by age) as figures
from by_series
semi join wanted using (method, name)
left join {{ ref('int_series') }} using (series)
where subgroup is null and value is not null
group by all
