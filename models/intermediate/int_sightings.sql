with sightings as (
    select 'deaths' as side, code, year, state, name from {{ ref('int_deaths_read') }}
    where problem is null and not is_total
    union
    select 'deaths' as side, code, year, null as state, null as name from {{ ref('stg_death_records') }}
    where problem is null and not is_foreign
    union
    select 'population' as side, code, year, state, name from {{ ref('stg_population') }}
    where problem is null and not is_total
    union
    select 'births' as side, code, year, null as state, null as name from {{ ref('int_births_read') }}
),

spans as (
    select
        left(sightings.code, 2) as prefix,
        greatest(min(sightings.year), any_value(settings.earliest_year)) as first_year,
        least(max(sightings.year), any_value(settings.latest_year)) as last_year
    from sightings
    cross join {{ ref('stg_settings') }} as settings
    where sightings.side = 'deaths' and coalesce(list_contains(settings.states, left(sightings.code, 2)), true)
    group by all
)

select
    sightings.*,
    coalesce(sightings.year between spans.first_year - (sightings.side = 'births')::integer and spans.last_year, false)
        as is_in_use
from sightings
left join spans on left(sightings.code, 2) = spans.prefix
