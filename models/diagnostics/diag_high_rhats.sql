select
    method,
    pool,
    coalesce(
        name || '[' || position || ']',
        'log_mx[area=' || area || ',year=' || year || ',sex=' || sex || ',age=' || age || ']'
    ) as quantity,
    coalesce(rhat, 'infinity'::double) as rhat,
    ess
from {{ ref('int_fits') }}
where part in ('parameter', 'cell') and (rhat > 1.01 or rhat is null)
