-- depends_on: {{ ref('output_gate') }}

select method, contrast, cause, years, years_lower as lower, years_upper as upper
from {{ cause_contrast_rows(ref('cause_answers'), 'contrast') }}
order by method, contrast, cause
