{{ config(materialized='view') }}
-- depends_on: {{ ref('output_gate') }}

{{ measure_rows(ref('answers')) }}
