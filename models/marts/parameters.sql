-- depends_on: {{ ref('output_gate') }}

with fitted as (
    select
        method,
        pool,
        name,
        position,
        component,
        year,
        sex,
        age,
        estimate,
        lower,
        upper,
        mean,
        sd,
        rhat,
        ess
    from {{ ref('int_fits') }}
    where part = 'parameter'
),

loadings as (
    select
        'usmdb' as method,
        pool,
        'component' as name,
        'component=' || component || ',age=' || age as position,
        component,
        age,
        loading as estimate
    from {{ ref('components') }}
    where component is not null
)

select * from fitted -- noqa: AM07
union all by name
select * from loadings
order by method, pool, name, component, year, sex, age
