-- A total, less the cells that are shown, is the sum of those that are withheld. That sum must
-- itself be large enough to show, and must not pin each of them to the most that it can be.
-- Tables whose rounded e0 says something of their own sum do not count towards it.
-- A total that includes suppressed counts is not known.

with threshold as (
    select disclosure_threshold as deaths from {{ ref('stg_settings') }}
),

hidden as (
    select
        method,
        pool,
        year,
        year_last,
        sex,
        sum(if(steps > 1, 0, deaths)) as deaths,
        count(*) filter (where coalesce(steps, 1) = 1) as cells
    from {{ ref('int_pooled_cells') }}
    inner join {{ ref('withheld_ages') }} using (method, series, year, sex)
    left join {{ ref('stand_in_e0') }} using (method, series, year, sex)
    where list_contains(counts, age) and subgroup is null
    group by all
)

select
    totals.method,
    totals.pool,
    totals.year,
    totals.sex,
    if(
        totals.deaths >= threshold.deaths and totals.deaths_upper = totals.deaths and not exists (
            select 1 from hidden
            where
                (totals.pool, totals.sex) = (hidden.pool, hidden.sex)
                and totals.year between hidden.year and hidden.year_last
                and (
                    hidden.deaths < threshold.deaths
                    or abs(hidden.deaths - hidden.cells * (threshold.deaths - 1)) <= 0.5
                )
        ),
        totals.deaths,
        null
    ) as deaths,
    totals.simulated_lower,
    totals.simulated_median,
    totals.simulated_upper,
    totals.summed_e0,
    totals.state_e0
from {{ ref('diag_state_totals') }} as totals
cross join threshold
