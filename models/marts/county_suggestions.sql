-- depends_on: {{ ref('int_fits') }}

select
    county,
    rank,
    neighbor,
    distance
from {{ ref('grouping_suggestions') }}
order by county, rank
