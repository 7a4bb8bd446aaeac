{{ config(materialized='view') }}

select measures.* from {{ ref('measures') }} as measures
left join {{ ref('withheld_answers') }} as withheld using (method, area, year, year_last, sex)
where coalesce(list_contains(withheld.still_shown, measures.measure), true)
