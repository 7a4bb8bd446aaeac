with counties as (
    select
        county_groups.county,
        county_groups.area,
        areas.pool,
        -- Never zero, so that an area's counties have shares.
        avg(years.population) + 1e-9 as people
    from {{ ref('int_county_groups') }} as county_groups
    inner join {{ ref('int_areas') }} as areas on county_groups.area = areas.area
    inner join {{ ref('int_county_years') }} as years on county_groups.county = years.county
    group by all
),

-- A region that lists an unknown area is not made from the rest.
whole_regions as (
    select * from {{ ref('int_region_members') }}
    qualify bool_and(county is not null) over (partition by source, region)
),

held as (
    select 'pool' as source, pool as code, county from counties
    union
    select source, region as code, county from whole_regions
),

whole as (
    select area, fsum(people) as people from counties
    group by area
),

shares as (
    select
        held.source,
        held.code,
        counties.area,
        counties.pool,
        round(fsum(counties.people) / any_value(whole.people), 9) as share
    from held
    inner join counties on held.county = counties.county
    inner join whole on counties.area = whole.area
    group by all
    union all
    select 'area' as source, area as code, area, pool, 1 as share from {{ whole_populations() }}
),

gathered as (
    select
        source,
        code,
        list_position(['area', 'pool', 'file', 'nesting', 'levels'], source) as precedence,
        list_sort(list(distinct pool)) as pools,
        list({ 'series': area, 'share': share::double } order by area) as members
    from shares
    group by source, code
),

distinct_places as (
    select * from gathered
    qualify row_number() over (partition by code, members order by precedence) = 1
),

names as (
    select code, min(name) as name from {{ ref('stg_areas') }}
    group by code
),

pool_labels as (
    select distinct pool, pool_label from {{ place_names() }}
),

named as (
    select
        if(source in ('area', 'pool'), source, 'region') as level,
        if(
            row_number() over (partition by places.code order by precedence) = 1,
            places.code,
            places.code || ' (' || case source when 'file' then 'region' when 'nesting' then 'sum' else source end
            || ')'
        ) as place,
        places.code,
        places.source,
        case
            when source = 'area' then areas.area_name
            when place != places.code and source != 'pool' then place
            when place = places.code and names.name is not null then names.name
            when source = 'pool' then pool_labels.pool_label
            else place
        end as name,
        places.pools,
        places.members
    from distinct_places as places
    left join {{ whole_populations() }} as areas on places.code = areas.area
    left join names on places.code = names.code
    left join pool_labels on places.code = pool_labels.pool
),

-- A subgroup of a place is made of those of its areas that have the subgroup.
of_subgroups as (
    select
        members.place,
        keys.subgroup,
        list_sort(list(distinct keys.pool)) as pools,
        list({ 'series': keys.series, 'share': members.share } order by keys.series) as members
    from (select place, unnest(members, recursive := true) from named) as members
    inner join {{ subgroup_series() }} as keys on members.series = keys.area
    group by members.place, keys.subgroup
)

select *, place as area, null::varchar as subgroup from named
union all by name
select
    named.* exclude (place, pools, members),
    {{ subgroup_key('named.place', 'of_subgroups.subgroup') }} as place,
    named.place as area,
    of_subgroups.* exclude (place)
from named
inner join of_subgroups on named.place = of_subgroups.place
