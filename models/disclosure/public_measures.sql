{{ config(materialized='view') }}

select measures.* from {{ ref('measures') }} as measures
left join {{ ref('withheld_answers') }} as withheld on {{ is_of_table('withheld', 'measures') }}
-- A slope index rests on every subgroup's table.
anti join (
    select *, 'slope_index' as measure from {{ ref('withheld_answers') }}
    where subgroup is not null
) as of_subgroups
    on
        measures.method = of_subgroups.method and measures.area = of_subgroups.area
        and measures.year = of_subgroups.year and measures.year_last = of_subgroups.year_last
        and measures.sex = of_subgroups.sex and measures.measure = of_subgroups.measure
where coalesce(list_contains(withheld.still_shown, measures.measure), true)
