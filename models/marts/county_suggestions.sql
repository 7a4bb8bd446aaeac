-- depends_on: {{ ref('output_gate') }}

select
    county,
    rank,
    neighbor,
    distance
from {{ ref('grouping_suggestions') }}
order by county, rank
