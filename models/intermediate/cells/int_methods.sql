with settings as (
    select * from {{ ref('stg_settings') }}
),

censored as (
    select regexp_replace(string_agg(method, ', ' order by is_default desc, method asc), '(.*),', '\1 and') as methods
    from {{ ref('method_registry') }}
    where needs = 'protocol'
),

cells as (
    select
        pool,
        min(age) as first_age,
        bool_or(is_suppressed) as is_suppressed,
        arg_min({{ age_label() }}, age) filter (where age_end - age > 1 and age_end < {{ open_end() }}) as wide_group,
        count(distinct age) as age_groups,
        min(age) filter (where age_end = {{ open_end() }}) as open_age
    from (select distinct pool, age, age_end, deaths_upper is not null as is_suppressed from {{ ref('int_cells') }})
    group by pool
),

periods as (
    select
        pool,
        count(distinct year_last - year) = 1 and count(distinct year % (year_last - year + 1)) = 1 as are_regular
    from {{ ref('int_periods') }}
    group by pool
),

county_ages as (
    select
        ages.pool,
        registry.method,
        ages.age_limit,
        min(ages.age) as first_age,
        count(*) as age_groups
    from {{ ref('int_county_model_ages') }} as ages
    cross join {{ ref('method_registry') }} as registry
    cross join settings
    where registry.needs = 'protocol' and (ages.age_limit = 85 or registry.uses_oldest_ages or settings.oldest_ages)
    group by ages.pool, registry.method, ages.age_limit
    qualify ages.age_limit = max(ages.age_limit) over (partition by ages.pool, registry.method)
),

whole_windows as (
    select
        windows.method,
        windows.pool,
        count(*) as periods,
        count(*) filter (where list_contains(settings.validation_years, windows.year)) as validating
    from {{ ref('int_windows') }} as windows
    cross join settings
    where windows.is_whole
    group by windows.method, windows.pool, windows.last_year
),

windows as (
    select
        method,
        pool,
        min(periods) as fewest_periods,
        bool_and(validating between 1 and periods - 1) as are_split
    from whole_windows
    group by all
)

select
    cells.pool,
    wanted.method,
    wanted.requested,
    county_ages.age_limit,
    case
        when cells.is_suppressed and wanted.pool_years is not null
            then 'some death counts are suppressed, and only ' || censored.methods || ' can use their bounds'
        when registry.needs = 'years' and cells.wide_group is not null
            then 'it needs single years of age, and the data have the group ' || cells.wide_group
        when registry.needs = 'years' and cells.age_groups <= 20
            then 'it needs at least 20 single years of age under the open group'
        when registry.needs = 'years' and cells.open_age < 85
            then
                'it extends its curves from the single ages, which must reach 84, and the data end at '
                || cells.open_age || '+. direct and topals can close such a table'
        when registry.needs = 'years' and coalesce(windows.fewest_periods, 0) < 2
            then
                'it needs two or more separate years in a table, to weigh its models by, and the data hold no such '
                || 'window of pool_years = ' || wanted.pool_years || ' years'
        when registry.needs = 'years' and settings.validation_years is not null and not windows.are_split
            then 'validation_years must name some of the years of every window, and not all'
        when wanted.pool_years is not null and windows.pool is null
            then 'the data hold no whole window of pool_years = ' || wanted.pool_years || ' years'
        when registry.is_hierarchical and cells.first_age > 0
            then 'the ages start at ' || cells.first_age || ', and its tables at birth'
        when wanted.pool_years is not null then null
        when not periods.are_regular
            then 'the periods are not of one length, end to end'
        when coalesce(county_ages.first_age, -1) != cells.first_age
            then 'the ages start at ' || cells.first_age || ', inside an age group of the protocol'
        when county_ages.age_groups <= settings.components
            then county_ages.age_groups || ' age groups are too few for ' || settings.components || ' components'
    end as obstacle
from cells
inner join periods on cells.pool = periods.pool
inner join {{ ref('int_chosen_methods') }} as wanted on wanted.fits_counts
inner join {{ ref('method_registry') }} as registry on wanted.method = registry.method
left join windows on cells.pool = windows.pool and wanted.method = windows.method
left join county_ages on cells.pool = county_ages.pool and wanted.method = county_ages.method
cross join censored
cross join settings
