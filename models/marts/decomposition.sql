-- depends_on: {{ ref('output_gate') }}

select
    method,
    contrast,
    age,
    n,
    years,
    years_lower as lower,
    years_upper as upper
from {{ ref('answers') }}
where part = 'decomposition'
qualify bool_and(years is not null) over (partition by method, contrast)
order by method, contrast, age
