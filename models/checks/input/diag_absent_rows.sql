select
    absent.file,
    files.found_limit as suppressed_below,
    sum(absent.absent_rows)::bigint as absent_rows,
    sum(absent.absent_rows) / sum(absent.full_rows) as absent_share
from {{ ref('int_absent_rows') }} as absent
inner join {{ ref('stg_hidden_counts') }} as files on absent.file = files.file
where files.absent_rows is null and files.found_limit is not null and absent.hidden_rows = 0
group by all
