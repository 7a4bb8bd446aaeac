-- The highest life expectancy of any nation's women was about 84.6 years in 2000, and has risen by
-- about a fifth of a year each year. Men's is about six years less.

with tables as (
    select
        tables.*,
        keys.area,
        keys.subgroup,
        registry.observed_rates = 'none' as has_prior,
        84.6 + 0.2 * (tables.year - 2000) - case tables.sex when 'f' then 0 when 'b' then 3 else 6 end as record
    from {{ ref('fit_life_tables') }} as tables
    inner join {{ subgroup_series() }} as keys on tables.series = keys.series
    inner join {{ ref('method_registry') }} as registry on tables.method = registry.method
    where tables.age = 0 and {{ has_subgroups() }}
),

deaths as (
    select series, year, sex, sum(coalesce(deaths, deaths_upper)) as deaths from {{ ref('int_subgroup_cells') }}
    group by all
),

-- The areas' true values vary as their estimates do, and by their mean error besides. That is what
-- the prior knows of an area. A subgroup with hardly a death in its pool rests on the prior too.
judged as (
    select
        *,
        (count(*) over alike >= 5 and ex_var > (var_samp(ex) over alike + avg(ex_var) over alike) / 2)
        or sum(deaths) over alike < 20 as is_weak
    from (
        select tables.*, sum(deaths.deaths) as deaths from tables
        inner join deaths
            on
                tables.series = deaths.series and tables.sex in (deaths.sex, 'b')
                and deaths.year between tables.year and tables.year_last
        group by all
    )
    window alike as (partition by method, pool, subgroup, year, sex)
)

select
    method,
    pool,
    series,
    year,
    year_last,
    sex,
    case
        when ex_lower > record + 3 then 'implausibly_high'
        when has_prior and is_weak then 'mostly_prior'
    end as flag
from (select * exclude (flag) from judged)
where flag is not null
