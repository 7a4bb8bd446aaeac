with populations as (
    select * from {{ ref('int_population_rows') }}
),

summed_over_strata as (
    select
        pool,
        county,
        period,
        year,
        year_last,
        sex,
        age,
        age_end,
        sum(population order by stratum) as population,
        bool_or(population is null) as is_missing,
        bool_and(omits_zeros) as omits_zeros
    from populations
    group by all
)

select
    parts.county,
    parts.period as year,
    sexes.sex,
    grid.age,
    if(bool_or(parts.is_missing), null, sum(parts.population order by parts.year, parts.sex, parts.age))
        as population,
    -- Years of age by years of time, with each sex as half of both: a full cell has no holes in these.
    sum(
        (parts.age_end - parts.age) * (parts.year_last - parts.year + 1) * if(parts.sex = sexes.sex, 1, 0.5)
    ) as extent,
    bool_and(parts.omits_zeros) as omits_zeros
from summed_over_strata as parts
inner join {{ ref('int_sexes') }} as sexes on parts.pool = sexes.pool and parts.sex = sexes.given_sex
inner join {{ ref('int_age_grid') }} as grid
    on parts.pool = grid.pool and parts.age >= grid.age and parts.age < grid.age_end
where sexes.sex is not null
group by all
