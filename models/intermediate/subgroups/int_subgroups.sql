{% set quantile = '(?:ter[ctz]|(?:qu|kv)(?:art|int|ant)|sext|sept|oct|de[cz]|vigint|vent|cent)il' %}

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

-- A bare number may be a code. It is a rank only if the label, or its column's header, names a quantile.
numbered as (
    select
        sizes.*,
        lower(strip_accents(sizes.subgroup)) as words,
        try_cast(coalesce(
            nullif(regexp_extract(words, '{{ quantile }}[a-z]*[ _.:-]*(\d+)', 1), ''),
            nullif(regexp_extract(words, '(\d+)[a-z.]*[ _-]*{{ quantile }}', 1), ''),
            nullif(regexp_extract(words, if(count(*) over () = 10, '^[qd]', '^q') || '[ _-]?(\d+)\b', 1), ''),
            if(
                regexp_matches(lower(strip_accents(settings.subgroups[1])), '{{ quantile }}'),
                regexp_extract(words, '^\D*(\d+)\D*$', 1),
                null
            )
        ) as integer) as number
    from sizes
    cross join {{ ref('stg_settings') }} as settings
),

counted as (
    select
        *,
        list_sort(list(number) over ()) = range(1, count(*) over () + 1) and count(*) over () >= 3 as is_counted
    from numbered
)

select
    counted.subgroup,
    if(len(settings.subgroup_order) > 0, positions.position, if(counted.is_counted, counted.number, null))::integer
        as rank,
    row_number() over (order by rank desc nulls last, round(counted.person_years) desc, counted.subgroup asc) = 1
        as is_reference
from counted
left join positions on counted.subgroup = positions.subgroup
cross join {{ ref('stg_settings') }} as settings
