-- depends_on: {{ ref('int_fits') }}

select
    county,
    area,
    reason
from {{ ref('int_county_groups') }}
order by county
