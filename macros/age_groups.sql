{# The age group of each row of populations. Ages 0-4 are two where the infants are imputed. #}
{% macro population_age_groups() -%}
    (
        select
            pool,
            county,
            period as year,
            if(is_infants = false, 1, age) as age,
            if(is_infants, 1, age_end) as age_end
        from {{ ref('int_population_rows') }}
        left join (select county, year, sex, 0 as age, unnest([true, false]) as is_infants from {{ ref('int_infants') }})
            using (county, year, sex, age)
        where age is not null
    )
{%- endmacro %}


{# Joins that find each row's age group, which is then coalesce(own_ages.age, grid.age). Their
   tables are those of a county, or else of a series. #}
{% macro join_age_groups(rows, county=none, series=none, year='year') -%}
    left join {{ by_single_age(ref('int_age_grid')) }} as grid
        on {{ rows }}.pool = grid.pool and {{ rows }}.age = grid.single_age
    left join {{ by_single_age(ref('int_county_ages' if county else 'int_series_ages')) }} as own_ages
        on
            {{ county or series }} = own_ages.{{ 'county' if county else 'series' }}
            and {{ rows }}.{{ year }} = own_ages.year and {{ rows }}.age = own_ages.single_age
{%- endmacro %}
