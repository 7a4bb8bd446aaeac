with listed as (
    select * from {{ ref('raw_areas') }}
),

codes as (
    select * from {{ ref('stg_area_labels') }}
)

select
    listed.file,
    listed.line,
    codes.code,
    nullif(listed.name, '') as name,
    nullif(listed.level1, '') as level1,
    case
        when listed.problem is not null then listed.problem
        when codes.code is null then 'the area is empty. Give every row its area.'
    end as problem
from listed
left join codes on listed.file = codes.file and listed.area = codes.label
