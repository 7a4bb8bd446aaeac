with countable as not materialized (
    {{ countable_rows(ref('int_deaths_read'), 'deaths') }}
),

deaths as not materialized (
    {{ without_parts_of_totals('countable') }}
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
    -- Where rows may be hidden, a bare 0 before 15-19 is still the infants.
    coalesce(deaths.age_end, if(files.found_limit > 0 and deaths.age < files.last_closed_age, deaths.age + 1, null))
        as age_end,
    deaths.strata,
    deaths.stratum,
    deaths.limited_to,
    deaths.subgroup,
    deaths.scheme,
    deaths.deaths,
    coalesce(deaths.visible_deaths, files.prints_zeros::integer, 0) as suppressed_lower,
    deaths.visible_deaths is not null as is_sum_of_causes,
    deaths.suppressed_upper,
    files.suppressed_below,
    coalesce(files.absent_rows, deaths.absent_rows) as absent_rows
from deaths
left join {{ ref('stg_hidden_counts') }} as files on deaths.file = files.file
inner join {{ ref('int_codes') }} as counties on deaths.code = counties.code
anti join {{ ref('int_years_left_out') }} as left_out
    on counties.county = left_out.county and deaths.year = left_out.year and deaths.year_last = left_out.year_last
{{ keep_finest('deaths') }}
