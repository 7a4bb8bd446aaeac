select
    check_name,
    scope,
    stage,
    severity,
    passed,
    observed,
    threshold,
    detail
from {{ ref('input_checks') }}
order by passed, severity, check_name, scope
