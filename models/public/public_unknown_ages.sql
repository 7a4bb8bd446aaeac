with summary as (
    select * from {{ ref('diag_unknown_age_summary') }}
),

bins as (
    select
        -- Three bins to each factor of ten, from 0.01% to 100%.
        least(greatest(floor(3 * log10(unknown / deaths)), -12), -1)::integer as bin,
        count(*) as combinations
    from {{ ref('diag_unknown_ages') }}
    where unknown > 0 and deaths > 0
    group by all
)

-- Summaries of only a few combinations would give away each one's count.
select
    summary.combinations,
    summary.affected,
    {% for column in ['least_deaths', 'most_deaths', 'median_deaths', 'modal_deaths', 'mean_deaths'] %}
        if(least(summary.{{ column }}, summary.affected) >= settings.disclosure_threshold, summary.{{ column }}, null)
            as {{ column }},
    {% endfor %}
    {% for column in ['median_share', 'mean_share'] %}
        if(summary.affected >= settings.disclosure_threshold, summary.{{ column }}, null) as {{ column }},
    {% endfor %}
    if(
        summary.affected >= settings.disclosure_threshold,
        (select to_json(list([bin, combinations] order by bin)) from bins),
        null
    ) as histogram
from summary
cross join {{ ref('stg_settings') }} as settings
