{{ config(materialized='view') }}

{{ life_table_rows(large_part('life_table')) }}
