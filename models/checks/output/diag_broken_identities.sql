-- A table's rows come together and in order of age, so the next row is found with no sort. Rows in
-- any other order would break the identities, and be reported.

with tables as (
    select
        method, pool, series, year, sex, age, flag, mx, qx, lx, dx, ex, person_years, person_years_above,
        mx between mx_lower and mx_upper and ex_lower <= ex_upper as is_bounded,
        if(n is null, 0, lead(lx) over ()) as next_lx,
        if(n is null, 0, lead(person_years_above) over ()) as next_above
    from {{ ref('fit_life_tables') }}
)

select
    method,
    pool,
    series,
    year,
    sex,
    age
from tables
inner join {{ ref('method_registry') }} using (method)
where not starts_with(coalesce(flag, ''), 'no_') and (
    qx between 0 and 1
    and abs(lx - dx - next_lx) < 1e-4
    and (abs(dx - mx * person_years) < 1e-4 or (caps_qx and qx = 1))
    and abs(person_years_above - person_years - next_above) < 1e-3
    and abs(ex * lx - person_years_above) < 1e-3
    and coalesce(is_bounded, needs = 'indicators')
) is not true
