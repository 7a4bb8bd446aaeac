select
    method,
    pool,
    count(*) as cells,
    avg((deaths between simulated_lower and simulated_upper)::integer) as coverage,
    avg((deaths < simulated_median)::integer) as below_median,
    avg((deaths = simulated_median)::integer) as at_median,
    avg((deaths > simulated_median)::integer) as above_median
from {{ ref('diag_predictive_cells') }}
group by all
