select * from {{ ref('fit_direct') }}
union all by name
select * from {{ ref('fit_usmdb') }}
