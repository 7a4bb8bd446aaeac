{{ config(materialized='view') }}

select contrasts.* from {{ ref('contrasts') }} as contrasts
left join {{ ref('withheld_answers') }} as own on {{ is_of_table('own', 'contrasts') }}
left join {{ ref('withheld_answers') }} as base on {{ is_of_table('base', 'contrasts', 'base_') }}
where
    coalesce(list_contains(own.still_shown, contrasts.measure), true)
    and coalesce(list_contains(base.still_shown, contrasts.measure), true)
