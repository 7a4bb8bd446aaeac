{{ config(materialized='view') }}

{{ public_check_rows(ref('output_checks')) }}
