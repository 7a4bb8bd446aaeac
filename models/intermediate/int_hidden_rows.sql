with deaths as (
    select * from {{ ref('int_death_rows') }}
    where absent_rows = 'suppressed' and age is not null
),

files as (
    select
        file,
        greatest(count(distinct stratum), 1) as strata,
        count(distinct sex) as sexes
    from deaths
    group by file
),

periods as (
    select
        deaths.pool,
        deaths.year,
        max(files.strata) as strata,
        bool_or(deaths.sex != 'b') as by_sex,
        min(deaths.suppressed_lower) as suppressed_lower,
        list(distinct deaths.file) as files
    from deaths
    inner join files on deaths.file = files.file
    group by all
),

age_groups as (
    select distinct
        periods.pool,
        periods.year,
        ages.age,
        ages.age_end
    from periods
    inner join {{ ref('int_death_ages') }} as ages
        on periods.pool = ages.pool and list_contains(periods.files, ages.file)
),

-- Ages that are hidden in every area leave a hole in the cell, as wide as one or more of its groups.
per_cell as (
    select
        periods.pool,
        periods.year,
        grid.age,
        count(age_groups.age) + case
            when count(age_groups.age) = 0 then 1
            when grid.age_end = {{ open_end() }} then (max(age_groups.age_end) < {{ open_end() }})::integer
            else greatest(0, ceil(
                (grid.age_end - grid.age - sum(age_groups.age_end - age_groups.age))
                / min(age_groups.age_end - age_groups.age)
            ))
        end as age_groups
    from periods
    inner join {{ ref('int_age_grid') }} as grid on periods.pool = grid.pool
    left join age_groups
        on
            periods.pool = age_groups.pool
            and periods.year = age_groups.year
            and grid.age <= age_groups.age
            and grid.age_end > age_groups.age
    group by periods.pool, periods.year, grid.age, grid.age_end
)

select
    per_cell.pool,
    per_cell.year,
    per_cell.age,
    (per_cell.age_groups * periods.strata * if(periods.by_sex and sexes.pool is not null, 2, 1))::integer
        as full_rows,
    periods.suppressed_lower as row_lower,
    settings.suppressed_below - 1 as row_upper
from per_cell
inner join periods on per_cell.pool = periods.pool and per_cell.year = periods.year
left join (select distinct pool from {{ ref('int_sexes') }} where sex = 'b') as sexes on per_cell.pool = sexes.pool
cross join {{ ref('stg_settings') }} as settings
