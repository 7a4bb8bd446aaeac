with records as (
    select * from {{ ref('stg_death_records') }}
    where problem is null and not is_foreign and set_aside is null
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
        if(records.age < 5, sign(records.age), if(records.age >= 100, 100, records.age // 5 * 5))::integer
            as age_group,
        sum(records.deaths)::double as deaths
    from records
    left join first_years on left(records.code, 2) = first_years.prefix
    where records.year is distinct from first_years.year - 1
    group by all
)

select * from {{ ref('stg_deaths') }}
anti join partial_years using (file, year, year_last)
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
