{{ config(materialized='view') }}

select * exclude (name, estimate) from {{ ref('masked_fits') }}
where name is null
