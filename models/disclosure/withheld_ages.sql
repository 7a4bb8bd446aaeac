with from_births as (
    select distinct
        county_series.series,
        infants.period as year
    from {{ ref('int_infants') }} as infants
    inner join {{ ref('int_county_series') }} as county_series on infants.county = county_series.county
    where infants.births is not null
),

-- The digits of a subgroup's rate would give away the cell's deaths of unknown subgroup.
few_unknown as (
    select method, area, year, sex, age from {{ ref('int_pooled_cells') }}
    inner join {{ ref('int_series') }} using (series)
    where deaths_of_unknown_subgroup > 0
    group by all
    having sum(deaths_of_unknown_subgroup) < (select disclosure_threshold - 1e-6 from {{ ref('stg_settings') }})
),

-- So would those of a single fraction, for a few deaths of unknown sex or place.
few_unplaced as (
    select county_groups.area, list(distinct shares.year) as years from {{ ref('int_unplaced_deaths') }} as shares
    inner join {{ ref('int_county_groups') }} as county_groups on shares.county = county_groups.county
    where shares.row_deaths < (select settings.disclosure_threshold from {{ ref('stg_settings') }} as settings)
    group by county_groups.area
),

cells as not materialized (
    select
        cells.*,
        keys.area,
        settings.disclosure_threshold as threshold,
        cells.deaths - cells.deaths_of_unknown_age - cells.deaths_of_unknown_subgroup as given,
        threshold > 0 and abs(given - round(given)) > 1e-6 as came_spread,
        given < threshold - 1e-6 or few_unknown.area is not null
        or (came_spread and list_has_any(few_unplaced.years, range(cells.year, cells.year_last + 1))) is true
            as is_small
    from {{ ref('int_pooled_cells') }} as cells
    inner join {{ ref('int_series') }} as keys on cells.series = keys.series
    cross join {{ ref('stg_settings') }} as settings
    left join few_unplaced on keys.area = few_unplaced.area
    left join few_unknown
        on
            cells.method = few_unknown.method and if(cells.subgroup is null, null, keys.area) = few_unknown.area
            and cells.year = few_unknown.year and cells.sex = few_unknown.sex and cells.age = few_unknown.age
),

tables as (
    select
        method,
        series,
        year,
        year_last,
        sex,
        threshold,
        list(age) as every_age,
        list(age) filter (where is_small) as small_ages,
        sum(came_spread::integer) as fractions,
        sum(deaths_of_unknown_age) as unknown,
        -- The whole, less the other subgroups, would give away one subgroup's few deaths of unknown age.
        subgroup is not null and bool_or(subgroup is not null and unknown between 1e-6 and threshold - 1e-6)
            over (partition by method, area, year, sex) as is_beside_few
    from cells
    group by method, area, subgroup, series, year, year_last, sex, threshold
),

by_sex as (
    select
        tables.*,
        registry.needs = 'years' as is_longer,
        case
            -- Spreading multiplies every cell by one ratio. Its digits give away both the deaths of
            -- unknown age and the sum of the others, so the whole table goes if either must stay
            -- hidden. One fraction alone shows no ratio.
            when
                fractions > 1
                or (unknown > 0 and (unknown < threshold - 1e-6 or small_ages is not null or is_beside_few))
                then every_age
            -- A rate and its variance give the population, and births less infants are deaths.
            when
                threshold > 0 and exists (
                    select 1 from from_births
                    where
                        from_births.series = tables.series
                        and from_births.year between tables.year and tables.year_last
                )
                then list_concat(small_ages, list_intersect(every_age, [0, 1, 2, 3, 4]))
            else coalesce(small_ages, [])
        end as ages
    from tables
    inner join {{ ref('method_registry') }} as registry on tables.method = registry.method
),

of_subgroups as (
    select
        cells.*,
        list_contains(own.ages, cells.age) as is_withheld,
        list_contains(whole.ages, cells.age) as hides_whole
    from cells
    inner join by_sex as own using (method, series, year, sex)
    inner join (select method, series as area, year, sex, ages from by_sex) as whole using (method, area, year, sex)
    where cells.subgroup is not null and (cells.population > 0 or cells.deaths > 0)
),

-- The whole, less the subgroups that are shown, is the sum of the others. So more are withheld, from
-- the fewest people up, until that sum would allow each small count any value. The rule depends on
-- nothing else about the counts, which it would give away.
in_order as (
    select
        *,
        not is_withheld and sum(given) over so_far >= 2 * threshold * count(*) over so_far as is_enough
    from of_subgroups
    window so_far as (partition by method, area, year, sex, age order by not is_withheld, population, subgroup)
),

complements as (
    select method, series, year, sex, [age] as ages from in_order
    window
        one_cell as (partition by method, area, year, sex, age),
        before as (one_cell order by not is_withheld, population, subgroup rows unbounded preceding exclude current row)
    qualify hides_whole or (bool_or(is_withheld) over one_cell and bool_or(is_enough) over before is not true)
),

across_subgroups as (
    select * from by_sex
    union all by name
    select by_sex.* replace (complements.ages as ages) from by_sex
    inner join (
        select method, series, year, sex, flatten(list(ages)) as ages from complements
        group by all
    ) as complements using (method, series, year, sex)
),

-- The cells of a longer period, less those that another method shows, would give away the rest.
across_methods as (
    select method, series, year, sex, ages from across_subgroups
    union all
    select longer.method, longer.series, longer.year, longer.sex, list_intersect(longer.every_age, other.ages) as ages
    from by_sex as longer
    inner join across_subgroups as other
        on
            longer.series = other.series
            and longer.sex = other.sex
            and other.year between longer.year and longer.year_last
    where longer.is_longer and not other.is_longer
),

-- Both sexes less one would give the other.
with_both_sexes as (
    select method, series, year, sex, flatten(list(ages)) as ages from across_methods
    group by all
    union all
    select method, series, year, 'b' as sex, flatten(list(ages)) as ages from across_methods
    group by method, series, year
    having min(sex) != max(sex)
),

-- The rule that closes a table also uses the deaths of the ten years below its open age.
closings as (
    select method, series, year, max(age) as open_age, max(age) filter (where is_before_band) as band_age
    from (
        select method, series, year, age, age <= max(age) over (partition by method, series, year) - 10 as is_before_band
        from {{ ref('int_pooled_cells') }}
    )
    where (select settings.adjusts_closing from {{ ref('stg_settings') }} as settings)
    group by all
    having open_age < 100
),

-- Observed rates are counts over populations.
withheld as (
    select
        method,
        series,
        year,
        sex,
        list_distinct(ages) as counts,
        case
            when observed_rates = 'infants' then list_intersect(counts, [0])
            when observed_rates = 'none' then null
            when list_max(counts) >= coalesce(band_age, 0) then list_distinct(list_append(counts, open_age))
            else counts
        end as rates,
        list_min(rates) as youngest,
        list_max(rates) as oldest
    from with_both_sexes
    inner join {{ ref('method_registry') }} using (method)
    left join closings using (method, series, year)
    where len(ages) > 0
),

closures as (
    select method, series, year, sex, min(age) as age from {{ ref('fit_unclosed_rows') }}
    group by all
)

select
    withheld.*,
    -- The age at which a table closes early would give away the zeros above it. If any of those cells
    -- is withheld, the rows from that age are shown as the data have them.
    if(withheld.oldest >= closures.age, closures.age, null) as reopened_at
from withheld
left join closures using (method, series, year, sex)
