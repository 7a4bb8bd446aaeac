select distinct
    keys.pool,
    near.series,
    far.series as neighbor
from {{ ref('int_neighbors') }} as pairs
inner join {{ ref('int_county_series') }} as near on pairs.county = near.county
inner join {{ ref('int_county_series') }} as far on pairs.neighbor = far.county
inner join {{ ref('int_series') }} as keys on near.series = keys.series
where near.series != far.series
