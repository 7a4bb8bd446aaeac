with known as (
    select place as code, place as label from {{ ref('int_places') }}
    union
    -- An area's former code means that area.
    select county_groups.area as code, codes.code as label
    from {{ ref('int_codes') }} as codes
    inner join {{ ref('int_county_groups') }} as county_groups on codes.county = county_groups.county
    where county_groups.area = codes.county
)

select
    sides.* exclude (problem),
    meant.code as place
from {{ ref('stg_contrasts') }} as sides
left join {{ meanings(ref('stg_contrasts'), 'known') }} as meant on sides.label = meant.label
qualify count(sides.problem) over (partition by sides.file, sides.line) = 0
