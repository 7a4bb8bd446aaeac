{{ config(post_hook="{{ log_warnings(ref('quality_checks')) }}") }}

with failed as (
    select * from {{ ref('quality_checks') }}
    where stage = 'input' and severity = 'error' and not passed
),

-- While a file cannot be read, the other failures may only be its echoes.
causes as (
    select
        count(*) as failures,
        string_agg('[' || check_name || '] ' || detail, chr(10) order by check_name, scope) as reasons
    from failed
    where
        check_name = 'readable_files'
        or not exists (select 1 from failed as unread where unread.check_name = 'readable_files')
)

select
    if(
        failures = 0,
        true,
        error(concat_ws(
            chr(10),
            'The build stopped at the input gate.',
            reasons,
            'Nothing was fitted. The marts and exports are as they were, apart from marts.quality_checks.'
        ))
    ) as passed
from causes
