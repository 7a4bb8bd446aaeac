-- depends_on: {{ ref('file_gate') }}

-- All files are judged together: where one has the women and another the men, half a year is a fault.

with counts as (
    {{ both_counts() }}
    where age is not null
)

select
    kind,
    code,
    year,
    year_last,
    population_date,
    bool_or(is_given) as has_both_sexes,
    min(file) filter (where not is_given) as file
from counts
group by kind, code, year, year_last, population_date
having
    min(age) filter (where not is_given) < max(age) filter (where not is_given)
    and not bool_or(is_given and sex != 'b')
    and (not bool_or(is_given) or bool_or(sex != 'b'))
