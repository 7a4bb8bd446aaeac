{{ config(materialized='view') }}

select * replace ({{ supported('years') }}) from ({{ decomposition_rows(public_answers()) }})
