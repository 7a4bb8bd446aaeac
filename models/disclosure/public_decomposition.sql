{{ config(materialized='view') }}

select * from {{ ref('decomposition') }}
semi join (select method, contrast from {{ ref('public_contrasts') }} where measure = 'e0') using (method, contrast)
