-- A subgroup that has no row in a cell has nobody there. A label with no population is no subgroup.

with deaths as (
    select * from {{ rows_and_shares() }}
    semi join {{ ref('int_periods') }} using (pool, year, year_last)
    where subgroup is not null
),

hidden as (
    select
        sources.*,
        labels.subgroup
    from {{ ref('int_source_exposures') }} as sources
    inner join (select distinct stratum, subgroup from deaths) as labels on sources.stratum = labels.stratum
    where sources.is_suppressed
),

-- Where the infants are imputed, they are the same share of every subgroup's ages 0-4.
living as (
    select
        given.pool,
        given.county,
        given.period as year,
        given.sex,
        given.subgroup,
        coalesce(infants.age, given.age) as age,
        given.population * coalesce(if(infants.age = 0, infants.share, 1 - infants.share), 1) as population
    from {{ ref('int_population_rows') }} as given
    left join (
        select county, year, sex, coalesce(infants / nullif(under_5, 0), 0) as share, unnest([0, 1]) as age
        from {{ ref('int_infants') }}
    ) as infants
        on given.county = infants.county and given.year = infants.year and given.sex = infants.sex and given.age = 0
    where given.subgroup is not null
),

counts as (
    select pool, county, year, sex, age, subgroup, deaths as deaths_lower, deaths as deaths_upper, 0 as population
    from deaths
    union all
    select pool, county, year, sex, age, subgroup, deaths_lower, deaths_upper, 0 as population from hidden
    union all
    select pool, county, year, sex, age, subgroup, 0 as deaths_lower, 0 as deaths_upper, population from living
)

select
    counts.pool,
    county_groups.area,
    known.subgroup,
    counts.year,
    -- A publisher's hidden cells may be by sex where its rows are not.
    if(summed.pool is null, counts.sex, 'b') as sex,
    coalesce(own_ages.age, grid.age) as age,
    coalesce(fsum(counts.deaths_lower), 0) as deaths_lower,
    coalesce(fsum(counts.deaths_upper), 0) as deaths_upper,
    coalesce(fsum(counts.population), 0) as population
from counts
inner join {{ ref('int_county_groups') }} as county_groups on counts.county = county_groups.county
left join {{ ref('int_subgroups') }} as known on counts.subgroup = known.subgroup
left join (select distinct pool from {{ ref('int_sexes') }} where sex = 'b') as summed on counts.pool = summed.pool
{{ join_age_groups('counts', series='county_groups.area') }}
group by all
