-- The grid of values that a method needs comes first, so that an absent one shows.

with given as (
    select * from {{ ref('stg_covariates') }}
    where problem is null
),

needed as (
    select
        periods.pool,
        county_series.series,
        county_years.county,
        county_years.year,
        periods.year_last,
        county_years.population,
        names.covariate
    from {{ ref('int_county_years') }} as county_years
    inner join {{ ref('int_county_series') }} as county_series on county_years.county = county_series.county
    inner join {{ ref('int_series') }} as keys on county_series.series = keys.series
    inner join {{ ref('int_periods') }} as periods on keys.pool = periods.pool and county_years.year = periods.year
    semi join {{ able_methods('uses_surroundings') }} as methods on periods.pool = methods.pool
    cross join (select distinct covariate from given) as names
),

matched as (
    select given.*, codes.code, codes.county
    from given
    inner join {{ meanings('given', '(select code, code as label from ' ~ ref('int_codes') ~ ')') }} as meant
        on given.label = meant.label
    inner join {{ ref('int_codes') }} as codes on meant.code = codes.code
),

-- In order of year, a row repeats another if it starts before an earlier one has ended.
marked as (
    select
        *,
        year <= max(year_last) over (
            partition by code, covariate order by year, file, line rows between unbounded preceding and 1 preceding
        ) as repeats
    from matched
)

select
    needed.pool,
    needed.series,
    needed.county,
    needed.year,
    needed.covariate,
    any_value(needed.population) as population,
    favg(marked.value) as value,
    min(marked.file || ', line ' || marked.line) filter (where marked.value is null) as empty_at,
    min(marked.file || ', line ' || marked.line) filter (where marked.repeats) as repeated_at
from needed
left join marked
    on
        needed.county = marked.county and needed.covariate = marked.covariate
        and needed.year <= marked.year_last and needed.year_last >= marked.year
group by all
