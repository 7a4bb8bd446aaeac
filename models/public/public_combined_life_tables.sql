{{ config(materialized='view') }}

select * from ({{ combined_table_rows(public_answers(), by_subgroup=false) }})
qualify
    bool_and(mx is not null) over (partition by method, area, year, year_last, sex)
    or (select settings.disclosure_threshold = 0 from {{ ref('stg_settings') }} as settings)
