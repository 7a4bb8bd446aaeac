with populations as not materialized (
    select * from {{ ref('int_population_rows') }}
),

codes as (
    select
        county,
        year,
        count(*) as codes
    from (select distinct county, year, code from populations)
    group by all
),

sums as (
    select
        populations.pool,
        populations.county,
        populations.period,
        populations.year,
        populations.year_last,
        populations.sex,
        populations.age,
        populations.age_end,
        codes.codes,
        {{ sum_if_complete('populations.population') }} as population,
        -- Nearly every county has one code, and needs no list.
        coalesce(list_unique(list(populations.code) filter (where codes.codes > 1)), 1) as codes_given,
        bool_and(populations.omits_zeros) as omits_zeros
    from populations
    inner join codes on populations.county = codes.county and populations.year = codes.year
    group by all
),

-- Where the infants are imputed, ages 0-4 become two groups.
parts as (
    select
        sums.* exclude (age, age_end, population),
        if(split.is_infants = false, 1, sums.age) as age,
        if(split.is_infants, 1, sums.age_end) as age_end,
        case
            when split.is_infants is null or sums.population is null then sums.population
            when split.is_infants then split.infants
            else sums.population - split.infants
        end as population
    from sums
    left join (
        select county, year, sex, 0 as age, infants, unnest([true, false]) as is_infants from {{ ref('int_infants') }}
    ) as split using (county, year, sex, age)
)

select
    parts.county,
    parts.period as year,
    sexes.sex,
    coalesce(own_ages.age, grid.age) as age,
    {{ sum_if_complete('parts.population') }} as population,
    -- Years of age by years of time, with each sex as half of both: a full cell has no holes in these.
    round(sum(
        (parts.age_end - parts.age) * (parts.year_last - parts.year + 1) * (parts.codes_given / parts.codes)
        * if(parts.sex = sexes.sex, 1, 0.5)
    ), 6) as extent,
    max(parts.codes) as codes,
    bool_and(parts.omits_zeros) as omits_zeros
from parts
inner join {{ ref('int_sexes') }} as sexes on parts.pool = sexes.pool and parts.sex = sexes.given_sex
{{ join_age_groups('parts', county='parts.county', year='period') }}
where sexes.sex is not null and grid.age is not null
group by all
