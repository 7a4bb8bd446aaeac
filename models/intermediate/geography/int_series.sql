-- From here on, one key names what gets a life table: an area's whole population, or a subgroup of it.
-- The key of a whole population is its area's code.

with areas as (
    select area, area_name, pool, state from {{ ref('int_areas') }}
    union all
    select
        indicators.area,
        coalesce(min(described.name), indicators.area) as area_name,
        coalesce(min(described.level1), 'all') as pool,
        'all' as state
    from {{ ref('int_indicators') }} as indicators
    anti join {{ ref('int_areas') }} using (area)
    left join {{ ref('stg_areas') }} as described on indicators.area = described.code
    group by indicators.area
)

select
    {{ subgroup_key('area', 'subgroup') }} as series,
    area,
    subgroup,
    area_name,
    pool,
    state
from areas
inner join (
    select wholes.area, null::varchar as subgroup from areas as wholes
    union all
    select distinct area, subgroup from {{ ref('int_subgroup_rows') }}
    where subgroup is not null and (population > 0 or deaths_lower > 0)
) using (area)
