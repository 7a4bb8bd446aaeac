with undeclared as not materialized (
    select * from {{ ref('int_death_rows') }}
    where absent_rows is null and age is not null
),

without_small_counts as (
    select undeclared.file from undeclared
    cross join {{ ref('stg_settings') }} as settings
    group by undeclared.file
    having
        min(undeclared.deaths) filter (where undeclared.deaths > 0) >= min(settings.suppressed_below)
        and count(undeclared.suppressed_upper) = 0
),

deaths as (
    select * from undeclared
    semi join without_small_counts using (file)
),

-- A row for 85+ stands for 85-89 and 90+ where other areas have those, and one for both sexes for each.
widths as (
    select file, wide.age, wide.age_end, count(*) as ages
    from (select distinct file, age, age_end from deaths) as wide
    inner join (select distinct file, age from deaths) as starts using (file)
    where starts.age >= wide.age and starts.age < coalesce(wide.age_end, wide.age + 1)
    group by all
),

weighted as (
    select
        deaths.*,
        widths.ages,
        greatest(count(distinct nullif(deaths.sex, 'b')) over (partition by deaths.file), 1) as sexes
    from deaths
    inner join widths
        on deaths.file = widths.file and deaths.age = widths.age and deaths.age_end is not distinct from widths.age_end
),

files as (
    select
        file,
        sum(ages * if(sex = 'b', sexes, 1))::bigint as given_rows,
        count(distinct county || ' ' || year) * max(sexes) * count(distinct age)
        * greatest(count(distinct stratum), 1) as full_rows
    from weighted
    group by file
)

select
    files.file,
    settings.suppressed_below,
    files.full_rows - files.given_rows as absent_rows,
    1 - files.given_rows / files.full_rows as absent_share
from files
cross join {{ ref('stg_settings') }} as settings
