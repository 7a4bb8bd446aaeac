with labelled as (
    select
        raw.*,
        nullif(raw.zone, '') as read_zone,
        ages.age as read_age,
        marks.decimal_mark as mark,
        {{ read_number('raw.log_difference', 'marks.decimal_mark') }} as amount
    from {{ ref('raw_sex_differences') }} as raw
    left join {{ ref('stg_age_labels') }} as ages on raw.file = ages.file and raw.age = ages.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    read_zone as zone,
    read_age as age,
    amount as log_difference,
    case
        when problem is not null then problem
        when read_age is null then 'age is "' || left(labelled.age, 40) || '". Expected a single year of age.'
        when amount is null then {{ number_problem('log_difference', 'labelled.log_difference', 'mark') }}
        when abs(amount) > 4
            then 'log_difference is ' || labelled.log_difference || '. Expected the log of men''s rate over women''s.'
        when row_number() over (partition by read_zone, read_age order by file, line) > 1
            then 'age ' || read_age || ' is given already for this zone. Keep one row.'
    end as problem
from labelled
