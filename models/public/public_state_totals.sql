-- A total, less the cells that are shown, is the sum of the small counts. So of that sum, only the
-- multiples of the threshold go into it. A total that includes suppressed counts is not known.

with observed as (
    select
        cells.pool,
        cells.year,
        cells.sex,
        coalesce(sum(round(cells.deaths)) filter (where cells.deaths >= settings.disclosure_threshold), 0)
        + coalesce(
            floor(sum(cells.deaths) filter (where cells.deaths < settings.disclosure_threshold) / step) * step + step // 2,
            0
        ) as deaths
    from {{ ref('int_cells') }} as cells
    cross join (select *, greatest(disclosure_threshold, 1) as step from {{ ref('stg_settings') }}) as settings
    group by cells.pool, cells.year, cells.sex, settings.step
)

select
    totals.method,
    pool,
    year,
    sex,
    case
        when totals.deaths_upper > totals.deaths then null
        else if(settings.disclosure_threshold = 0, totals.deaths, observed.deaths)
    end as deaths,
    {% for name in ['simulated_lower', 'simulated_median', 'simulated_upper'] %}
        round(totals.{{ name }} / greatest(settings.disclosure_threshold, 1)) * greatest(settings.disclosure_threshold, 1)
            as {{ name }},
    {% endfor %}
    {{ to_digits('totals.summed_e0', 3) }} as summed_e0,
    totals.state_e0
from {{ ref('diag_state_totals') }} as totals
inner join observed using (pool, year, sex)
cross join {{ ref('stg_settings') }} as settings
