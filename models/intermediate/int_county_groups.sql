with counties as (
    select * from {{ ref('int_counties') }}
),

chosen as (
    select
        county,
        min(area) as area
    from {{ ref('stg_groups') }}
    where area is not null
    group by county
)

select
    counties.county,
    coalesce(chosen.area, counties.county) as area,
    if(chosen.area is null, 'not_grouped', 'groups_file') as reason
from counties
left join chosen on counties.county = chosen.county
