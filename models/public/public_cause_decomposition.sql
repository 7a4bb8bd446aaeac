{{ config(materialized='view') }}

select * replace ({{ supported('years') }}) from {{ cause_contrast_rows(public_cause_answers(), 'decomposition') }}
