-- A row of the areas file may also name a group, a region or a pool, and those have no counts to lack.
with known as (
    select code from {{ ref('int_codes') }}
    semi join {{ ref('int_county_groups') }} using (county)
    union
    select area as code from {{ ref('int_county_groups') }}
    union
    select parent as code from {{ ref('int_area_parents') }}
    union
    select region as code from {{ ref('stg_regions') }}
    union
    select pool as code from {{ ref('int_areas') }}
    union
    select unnest(ancestors) as code from {{ ref('stg_areas') }}
)

select distinct
    listed.code,
    pools.pool,
    listed.ancestors
from {{ ref('stg_areas') }} as listed
anti join known on listed.code = known.code
inner join (select distinct pool from {{ ref('int_areas') }}) as pools
    on coalesce(listed.level1, left(listed.code, 2)) = pools.pool
