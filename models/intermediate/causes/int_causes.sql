select
    cells.cause,
    min(labels.cause_code) as cause_code
from (select distinct cause from {{ ref('int_cause_cells') }} where cause is not null and deaths_upper > 0) as cells
left join {{ ref('int_cause_labels') }} as labels on cells.cause = labels.cause
group by cells.cause
