-- The protocol shows cells with 0, 10 and 100 deaths. These have no fewer than may be shown.

with targets as (
    select
        disclosure_threshold as least,
        unnest([1, 3, 10]) * greatest(disclosure_threshold, 10) as target
    from {{ ref('stg_settings') }}
),

shown as (
    select
        cells.*,
        hash(series, year, sex, age) as lot
    from {{ ref('diag_predictive_cells') }} as cells
    inner join {{ ref('int_cells') }} as counts using (series, year, sex, age)
    where
        counts.deaths - counts.deaths_of_unknown_age >= (select min(targets.least) from targets)
        and cells.deaths_upper = cells.deaths
),

one_of_each_size as (
    select distinct on (deaths) * from shown
    order by deaths, lot, method
)

select distinct
    deaths,
    fitted_deaths,
    fitted_variance,
    simulated_lower,
    simulated_upper
from one_of_each_size
cross join targets
qualify row_number() over (partition by targets.target order by abs(deaths - targets.target), lot, method) = 1
