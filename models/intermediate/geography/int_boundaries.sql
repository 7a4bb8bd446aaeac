with features as (
    select * from {{ ref('raw_boundaries') }}
    where problem is null
),

labels as (
    select file, feature, unnest(labels, recursive := true) from features
),

known as (
    select code, code as label from {{ ref('int_codes') }}
    union
    select code, name as label from {{ ref('int_codes') }}
    where name is not null
),

matched as (
    select labels.*, meant.code from labels
    inner join {{ meanings('labels', 'known') }} as meant on labels.label = meant.label
    where meant.code is not null
),

-- A file's areas are named by the property that matches most of them. A row number may match as many
-- small codes as the real ones do, so the property that spells them as the data do comes first.
chosen as (
    select file, property from matched
    group by file, property
    qualify row_number() over (
        partition by file
        order by
            count(distinct code) desc, count(*) asc, count(*) filter (where label = code) desc,
            lower(property) in ('id', 'fid', 'objectid') asc, property asc
    ) = 1
)

select
    features.file,
    features.feature,
    matched.property,
    matched.code,
    features.outline,
    features.neighbors
from features
inner join matched on features.file = matched.file and features.feature = matched.feature
semi join chosen on matched.file = chosen.file and matched.property = chosen.property
