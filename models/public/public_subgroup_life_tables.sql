{{ config(materialized='view') }}

{{ public_table_rows(by_subgroup=true) }}
