{{ config(materialized='view') }}

{{ life_table_rows(stacked_part('unclosed')) }}
