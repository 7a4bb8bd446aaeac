with tables as (
    select
        method,
        pool,
        series,
        year,
        year_last,
        sex,
        min(age) as first_age,
        max(age) as open_age,
        coalesce(bool_or(age = 0 and isfinite(ex)), false) as has_e0,
        min(age) filter (where flag = 'no_population') as empty_age,
        bool_or(flag = 'no_deaths_in_open_group') as is_deathless,
        bool_or(flag = 'closed_early') as is_closed_early
    from {{ ref('fit_life_tables') }}
    group by all
),

named as (
    select
        tables.*,
        concat(names.area_label, ': the ', method, ' table for ', {{ year_and_sex(period_label()) }}) as label
    from tables
    left join {{ place_names() }} as names using (series)
    -- Gaps are ordinary in a small subgroup's tables, and its flags tell of them.
    anti join {{ subgroup_series() }} using (series)
)

select
    'defined_life_expectancy' as check_name,
    {{ fit_scope() }} as scope,
    label || ' has no life expectancy at birth' || case
        when first_age > 0 then ', as it starts at age ' || first_age || '.'
        when empty_age is not null then ', as nobody is in the group that starts at age ' || empty_age || '.'
        when is_deathless then ', as nobody died in its open group.'
        else '.'
    end as message
from named
where not has_e0
union all
select
    'tables_closed_early' as check_name,
    {{ fit_scope() }} as scope,
    label || ' is closed at ' || open_age || '+.' as message
from named
where is_closed_early
