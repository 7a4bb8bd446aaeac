with sizes as (
    select subgroup, fsum(population) as person_years from {{ ref('int_population_rows') }}
    where subgroup != 'unknown'
    group by subgroup
    having fsum(population) > 0
),

listed as (
    select unnest(subgroup_order) as label, generate_subscripts(subgroup_order, 1) as position
    from {{ ref('stg_settings') }}
),

positions as (
    select meant.code as subgroup, min(listed.position) as position from listed
    inner join {{ meanings('listed', '(select subgroup as code, subgroup as label from sizes)') }} as meant
        on listed.label = meant.label
    group by meant.code
),

-- Labels that count from 1, such as those of deciles, are in order by themselves.
numbered as (
    select
        *,
        try_cast(regexp_extract(subgroup, '^\D*(\d+)\D*$', 1) as integer) as number,
        list_sort(list(number) over ()) = range(1, count(*) over () + 1) and count(*) over () >= 3 as is_counted
    from sizes
)

select
    numbered.subgroup,
    if(len(settings.subgroup_order) > 0, positions.position, if(numbered.is_counted, numbered.number, null))::integer
        as rank,
    row_number() over (order by rank desc nulls last, round(numbered.person_years) desc, numbered.subgroup asc) = 1
        as is_reference
from numbered
left join positions on numbered.subgroup = positions.subgroup
cross join {{ ref('stg_settings') }} as settings
