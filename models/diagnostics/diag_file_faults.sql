with files as (
    select * from {{ ref('raw_files') }}
),

problems as (
    select file, null as line, problem from files
    {% for model in [
        'stg_deaths', 'stg_death_records', 'stg_population', 'stg_births', 'stg_birth_records', 'stg_groups',
        'stg_areas', 'stg_adjacency', 'stg_crosswalk', 'stg_reference', 'stg_comparison', 'stg_standard',
        'stg_sex_differences', 'stg_indicators', 'stg_model_life_tables'
    ] %}
        union
        select file, line, problem from {{ ref(model) }}
        where problem is not null
    {% endfor %}
),

unreadable as (
    select
        'readable_files' as check_name,
        file,
        line,
        min(problem) as message
    from problems
    where problem is not null
    group by all
),

no_population as (
    select
        'readable_files' as check_name,
        'The data folder' as file,
        null as line,
        'it holds no populations. Put "pop" in the name of the file that has them, '
        || 'or add a population column to the deaths.' as message
    where
        not exists (select 1 from {{ ref('stg_population') }})
        and not exists (select 1 from unreadable)
        and exists (select 1 from files where files.kind in ('deaths', 'death_records'))
),

unread as (
    select
        'unread_files' as check_name,
        file,
        null as line,
        'not recognised as an input, and not read.' as message
    from files
    where kind is null and problem is null and not simulated
),

totals as (
    select
        'total_rows' as check_name,
        file,
        min(line) as line,
        count(*) || ' rows, of which this is the first, are totals of others.' as message
    from (
        select file, line from {{ ref('stg_deaths') }} where is_total
        union
        select file, line from {{ ref('stg_population') }} where is_total
        union
        select file, line from {{ ref('stg_reference') }} where is_total
    )
    group by file
),

faults as (
    select * from unreadable
    union all by name
    select * from no_population
    union all by name
    select * from unread
    union all by name
    select * from totals
)

select
    check_name,
    'all' as scope,
    {{ place() }} || ': ' || message as message
from faults
