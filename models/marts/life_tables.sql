{{ config(materialized='view') }}
-- depends_on: {{ ref('output_gate') }}
-- The rows are put in order as they are published.

select
    method,
    area,
    year,
    sex,
    age,
    year_last,
    n,
    mx,
    ax,
    qx,
    lx,
    dx,
    person_years,
    person_years_above,
    ex,
    mx_var,
    mx_lower,
    mx_upper,
    qx_var,
    qx_lower,
    qx_upper,
    ex_var,
    ex_lower,
    ex_upper,
    flag
from {{ ref('fit_life_tables') }}
inner join {{ whole_populations() }} using (series)
