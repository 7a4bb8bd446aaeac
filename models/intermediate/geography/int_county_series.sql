select
    county_groups.county,
    keys.series
from {{ ref('int_county_groups') }} as county_groups
inner join {{ whole_populations() }} as keys on county_groups.area = keys.area
