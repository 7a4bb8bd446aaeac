{{ config(materialized='view') }}

{{ public_check_rows(ref('input_checks')) }}
