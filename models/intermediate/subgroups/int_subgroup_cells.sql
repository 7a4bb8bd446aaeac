{% set counts = ref('int_subgroup_counts') %}

with spread as (
    {{ spread_unknown_ages(
        '(select * from ' ~ counts ~ ' where age is not null)',
        '(select series, year, sex, deaths_lower as deaths from ' ~ counts ~ ' where age is null and deaths > 0)',
        ['area', 'subgroup', 'deaths_of_unknown_subgroup']
    ) }}
),

ratios as (
    select * from {{ ref('int_corrections') }}
    where problem is null
),

-- An area's own ratio comes before its pool's, and that before one for everywhere. So does a sex's own.
chosen as (
    select
        cells.series,
        cells.sex,
        cells.age,
        arg_max(
            ratios.ratio,
            (coalesce((ratios.area = cells.area)::integer, -1), ratios.sex != 'b', ratios.age)
        ) as ratio
    from (select distinct pool, series, area, subgroup, sex, age from spread) as cells
    inner join ratios
        on
            cells.subgroup = ratios.subgroup and cells.age >= ratios.age and ratios.sex in (cells.sex, 'b')
            and coalesce(ratios.area in (cells.area, cells.pool), true)
    group by all
)

select
    spread.* exclude (area),
    coalesce(chosen.ratio, 1) as correction_ratio
from spread
left join chosen using (series, sex, age)
