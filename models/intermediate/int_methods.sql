with settings as (
    select * from {{ ref('stg_settings') }}
),

cells as (
    select
        pool,
        min(age) as first_age,
        count(deaths_upper) as suppressed
    from {{ ref('int_cells') }}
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
        pool,
        min(age) as first_age,
        count(*) as age_groups
    from {{ ref('int_county_model_ages') }}
    group by pool
),

windows as (
    select
        pool,
        bool_or(is_whole) as any_whole
    from {{ ref('int_direct_windows') }}
    group by pool
),

wanted as (
    select distinct
        unnest(coalesce(methods, ['direct', 'usmdb'])) as method,
        methods is not null as requested
    from settings
)

select
    cells.pool,
    wanted.method,
    wanted.requested,
    case
        when cells.suppressed > 0
            then cells.suppressed || ' death counts are suppressed, and the method cannot use their bounds'
        when wanted.method = 'direct' and not windows.any_whole
            then 'the data hold no whole window of pool_years = ' || settings.pool_years || ' years'
        when wanted.method = 'usmdb' and not periods.are_regular
            then 'the periods are not of one length, end to end'
        when wanted.method = 'usmdb' and coalesce(county_ages.first_age, -1) != cells.first_age
            then 'the ages start at ' || cells.first_age || ', inside an age group of the protocol'
        when wanted.method = 'usmdb' and county_ages.age_groups <= settings.components
            then county_ages.age_groups || ' age groups are too few for ' || settings.components || ' components'
    end as obstacle
from cells
inner join periods on cells.pool = periods.pool
inner join windows on cells.pool = windows.pool
left join county_ages on cells.pool = county_ages.pool
cross join wanted
cross join settings
