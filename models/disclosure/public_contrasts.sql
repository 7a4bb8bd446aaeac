{{ config(materialized='view') }}

with of_bases as (
    select
        method, still_shown,
        area as base_area, year as base_year, year_last as base_year_last, sex as base_sex
    from {{ ref('withheld_answers') }}
)

select contrasts.* from {{ ref('contrasts') }} as contrasts
left join {{ ref('withheld_answers') }} as own using (method, area, year, year_last, sex)
left join of_bases as base using (method, base_area, base_year, base_year_last, base_sex)
where
    coalesce(list_contains(own.still_shown, contrasts.measure), true)
    and coalesce(list_contains(base.still_shown, contrasts.measure), true)
