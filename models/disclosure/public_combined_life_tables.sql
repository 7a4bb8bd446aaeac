{{ config(materialized='view') }}

select * from {{ ref('combined_life_tables') }}
anti join {{ ref('withheld_answers') }} using (method, area, year, year_last, sex)
