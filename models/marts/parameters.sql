-- depends_on: {{ ref('output_gate') }}

with fitted as (
    select
        method,
        pool,
        name,
        position,
        area,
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
    from {{ ref('fits') }}
    where part = 'parameter'
),

loadings as (
    select
        methods.method,
        pool,
        'component' as name,
        'component=' || component || ',age=' || age as position,
        component,
        age,
        loading as estimate
    from {{ ref('components') }}
    inner join {{ ref('int_methods') }} as methods using (pool)
    where component is not null and methods.method in ('usmdb', 'persistent') and methods.obstacle is null
)

select * from fitted -- noqa: AM07
union all by name
select * from loadings
order by method, pool, name, area, component, year, sex, age
