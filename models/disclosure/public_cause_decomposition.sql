{{ config(materialized='view') }}

select * from {{ shown_causes(ref('cause_decomposition')) }}
