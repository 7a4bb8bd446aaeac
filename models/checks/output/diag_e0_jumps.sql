select
    changes.method,
    changes.pool,
    series,
    keys.area,
    changes.year,
    changes.sex,
    changes.change,
    changes.is_unexplained
from {{ ref('diag_e0_changes') }} as changes
inner join {{ whole_populations() }} as keys using (series)
where changes.is_listed
