with simulated as (
    select * from {{ ref('int_fits') }}
    where part = 'cell'
),

fitted as (
    select * from {{ ref('int_fits') }}
    where part = 'life_table'
)

select
    simulated.method,
    simulated.pool,
    area,
    year,
    sex,
    age,
    round(cells.deaths) as deaths,
    fitted.mx * cells.population as fitted_deaths,
    fitted.mx_var * cells.population ** 2 as fitted_variance,
    simulated.lower as simulated_lower,
    simulated.estimate as simulated_median,
    simulated.upper as simulated_upper
from simulated
inner join fitted using (method, area, year, sex, age)
inner join {{ ref('int_county_model_cells') }} as cells using (area, year, sex, age)
where cells.population > 0
