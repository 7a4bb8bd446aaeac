with countable as not materialized (
    {{ countable_rows(ref('int_deaths_read'), 'deaths') }}
),

deaths as not materialized (
    {{ without_parts_of_totals('countable') }}
),

-- A file that prints its zeros hides only counts from 1.
files as (
    select
        file,
        coalesce(bool_or(deaths = 0), false)::integer as suppressed_lower
    from deaths
    group by file
)

select
    deaths.file,
    deaths.line,
    counties.pool,
    counties.county,
    deaths.code,
    deaths.year,
    deaths.year_last,
    deaths.sex,
    deaths.age,
    deaths.age_end,
    deaths.strata,
    deaths.stratum,
    deaths.limited_to,
    deaths.subgroup,
    deaths.scheme,
    deaths.deaths,
    coalesce(deaths.visible_deaths, files.suppressed_lower) as suppressed_lower,
    deaths.visible_deaths is not null as is_sum_of_causes,
    deaths.suppressed_upper,
    coalesce(deaths.absent_rows, settings.absent_rows) as absent_rows
from deaths
inner join files on deaths.file = files.file
inner join {{ ref('int_codes') }} as counties on deaths.code = counties.code
anti join {{ ref('int_years_left_out') }} as left_out
    on counties.county = left_out.county and deaths.year = left_out.year and deaths.year_last = left_out.year_last
{{ keep_finest('deaths') }}
cross join {{ ref('stg_settings') }} as settings
