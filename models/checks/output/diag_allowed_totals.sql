-- The deaths that the input allows are the visible counts, and each suppressed count at its mean
-- between its own bounds, under the fitted rate. A sound fit expects about as many as that.

with cells as (
    select * from {{ ref('diag_predictive_cells') }}
    semi join {{ ref('suppressed_counts') }} using (pool)
),

counts as (
    select
        cells.method,
        cells.pool,
        row_number() over () as number,
        hidden.least,
        greatest(hidden.share * cells.fitted_deaths, 1e-9) as expected,
        hidden.hidden::integer as hidden
    from {{ ref('suppressed_counts') }} as hidden
    inner join cells using (age_limit, series, year, sex, age)
),

chances as (
    select
        *,
        more * ln(expected) - lgamma(least + more + 1) as log_chance
    from (select *, unnest(range(hidden + 1)) as more from counts)
),

means as (
    select method, pool, sum(more * chance) / sum(chance) as more
    from (select *, exp(log_chance - max(log_chance) over (partition by number)) as chance from chances)
    group by method, pool, number
),

fitted as (
    select method, pool, sum(fitted_deaths) as fitted_deaths, sum(deaths) as least_deaths from cells
    group by all
)

select
    method,
    pool,
    fitted.fitted_deaths,
    fitted.least_deaths + sum(means.more) as allowed_deaths
from fitted
inner join means using (method, pool)
group by method, pool, fitted.fitted_deaths, fitted.least_deaths
