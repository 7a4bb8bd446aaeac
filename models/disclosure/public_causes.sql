{{ config(materialized='view') }}

select * from {{ shown_causes(ref('causes')) }}
