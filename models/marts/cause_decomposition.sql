-- depends_on: {{ ref('output_gate') }}

select method, contrast, age, cause, n, years, years_lower as lower, years_upper as upper
from {{ cause_contrast_rows(ref('cause_answers'), 'decomposition') }}
order by method, contrast, age, cause
