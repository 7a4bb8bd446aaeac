with cells as (
    select
        cells.pool,
        cells.series,
        cells.subgroup,
        cells.year,
        cells.year_last,
        cells.sex,
        grid.age,
        round(fsum(cells.deaths), 9) as deaths,
        round(fsum(cells.population), 6) as population
    from {{ every_cell() }} as cells
    semi join {{ able_methods("needs = 'years'") }} using (pool)
    inner join {{ by_single_age(ref('int_age_grid')) }} as grid
        on cells.pool = grid.pool and cells.age = grid.single_age
    group by all
)

-- The infant rate is a direct one, of the summed years.
select * replace (if(age = 0, population, {{ exposure('population', 'deaths') }}) as population) from cells
