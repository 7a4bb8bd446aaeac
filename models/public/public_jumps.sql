{{ config(materialized='view') }}

select * replace (round(change, 1) as change) from {{ ref('diag_e0_jumps') }}
