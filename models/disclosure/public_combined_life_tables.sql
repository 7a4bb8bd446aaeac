{{ config(materialized='view') }}

select * from {{ ref('combined_life_tables') }}
anti join (select * from {{ ref('withheld_answers') }} where subgroup is null)
    using (method, area, year, year_last, sex)
