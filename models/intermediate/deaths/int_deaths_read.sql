with records as (
    select * from {{ ref('stg_death_records') }}
    where problem is null and not is_foreign and set_aside is distinct from 'territory'
),

-- As with 1981 in the protocol, records of the year before a state's first population serve only
-- to count that first year's infants.
first_years as (
    select
        left(code, 2) as prefix,
        min(year) as year
    from {{ ref('stg_population') }}
    group by all
),

partial_years as (
    select * from {{ ref('stg_unfinished_years') }}
    where kind = 'deaths' and is_partial
),

tabulated as (
    select
        records.file,
        min(records.line) as line,
        records.code,
        records.year,
        records.year as year_last,
        records.sex,
        records.subgroup,
        records.scheme,
        if(records.set_aside = 'no_county', left(records.code, 2), null) as unplaced_in,
        {{ record_age_group('records.age') }} as age_group,
        sum(records.deaths)::double as deaths
    from records
    left join first_years on left(records.code, 2) = first_years.prefix
    where records.year is distinct from first_years.year - 1
    group by all
),

of_all_causes as not materialized (
    select * exclude (cause, cause_code, of_some_causes) from {{ ref('stg_deaths') }}
    anti join partial_years using (file, year, year_last)
    where cause is null
),

-- Causes are summed only where no row gives them all together. The input gate asks that none is missing.
of_causes as (
    select causes.*, min(causes.file) over (partition by causes.code, causes.year) as first_file
    from {{ ref('int_cause_rows') }} as causes
    semi join (select * from {{ ref('int_cause_labels') }} where parent_cause is null) using (year, label)
    anti join (
        select code, year from of_all_causes
        where not is_total and exists (select 1 from {{ ref('int_cause_labels') }})
    ) using (code, year)
    where causes.layout != 'NCHS records'
),

summed as (
    select
        first_file as file,
        coalesce(min(line) filter (where of_causes.file = first_file), min(line)) as line,
        code, year, year_last, sex, age, age_end, strata, stratum,
        {% for column in [
            'layout', 'priority', 'limited_to', 'subgroup', 'scheme', 'absent_rows', 'person_years', 'county_codes',
            'state', 'name', 'unplaced_in'
        ] %}
            min({{ column }}) as {{ column }},
        {% endfor %}
        {{ sum_if_complete('deaths') }} as deaths,
        if(
            count(suppressed_upper) > 0 and count(coalesce(deaths, suppressed_upper)) = count(*),
            round(sum(coalesce(deaths, suppressed_upper)))::integer,
            null
        ) as suppressed_upper,
        round(coalesce(sum(deaths), 0))::integer as visible_deaths
    from of_causes
    group by first_file, code, year, year_last, sex, age, age_end, strata, stratum
),

stacked as (
    select * from of_all_causes
    union all by name -- noqa: AM07
    select *, false as is_total from summed
    union all by name -- noqa: AM07
    select
        * exclude (age_group),
        age_group as age,
        case age_group when 0 then 1 when 1 then 5 when 100 then {{ open_end() }} else age_group + 5 end as age_end,
        subgroup as stratum,
        if(subgroup is null, null, 'subgroup') as strata,
        'NCHS records' as layout,
        'zero' as absent_rows,
        false as is_total
    from tabulated
)

-- Like a total, a row of unknown sex or place is no one cell's. int_unplaced_deaths spreads it.
select
    * replace (is_total or coalesce(sex = 'u' or unplaced_in is not null, false) as is_total),
    not is_total and coalesce(sex = 'u' or unplaced_in is not null, false) as is_unplaced
from stacked
