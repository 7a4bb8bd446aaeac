with excess as (
    select
        unnest(['causes_within_totals', 'causes_near_totals']) as check_name,
        pool as scope,
        max(share) as observed,
        'In ' || {{ pool_label() }} || ', the causes add up to more than their total in ' || arg_max(year, share) || '.'
            as places
    from (
        select
            pool,
            year,
            coalesce(-sum(deaths_upper) filter (where deaths_upper < 0), 0)
            / greatest(sum(deaths_upper) filter (where cause is null), 1) as share
        from {{ ref('int_cause_cells') }}
        where subgroup is null
        group by all
    )
    group by pool
),

ill_defined as (
    select
        'ill_defined_causes' as check_name,
        'all' as scope,
        max(share) as observed,
        'The share is highest in ' || arg_max(year, share) || '.' as places
    from (
        select
            year,
            sum(deaths) filter (where is_ill_defined and not is_subtotal)
            / greatest(sum(deaths) filter (where parent_cause is null), 100) as share
        from {{ ref('int_cause_labels') }}
        semi join {{ ref('int_periods') }} using (year)
        group by year
    )
)

{{ union_of(['excess', 'ill_defined']) }}
