-- The protocol's rule: the intervals of two neighbouring years do not overlap, and the change is
-- larger than the standard deviation of the whole series. Under five years, that says too little.

with series as (
    select
        method,
        pool,
        area,
        sex,
        year,
        lag(year_last) over in_order = year - 1 as follows_on,
        ex - lag(ex) over in_order as change,
        ex_lower > lag(ex_upper) over in_order or ex_upper < lag(ex_lower) over in_order as is_apart,
        stddev(ex) over whole as spread,
        count(*) over whole as years
    from {{ ref('fits') }}
    where part = 'life_table' and age = 0 and method not in ('direct', 'logquad', 'clark_sharrow')
    window
        whole as (partition by method, area, sex),
        in_order as (partition by method, area, sex order by year)
)

select
    method,
    pool,
    area,
    year,
    sex,
    change
from series
where follows_on and is_apart and abs(change) > spread and years >= 5
