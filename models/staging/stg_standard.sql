with labelled as (
    select
        raw.*,
        if(raw.sex is null, 'b', sexes.sex) as read_sex,
        ages.age as read_age,
        marks.decimal_mark as mark,
        {{ read_number('raw.log_mx', 'marks.decimal_mark') }} as amount
    from {{ ref('raw_standard') }} as raw
    left join {{ ref('stg_sex_labels') }} as sexes on raw.sex = sexes.label
    left join {{ ref('stg_age_labels') }} as ages on raw.file = ages.file and raw.age = ages.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    read_sex as sex,
    read_age as age,
    amount as log_mx,
    case
        when problem is not null then problem
        when read_sex is null then 'sex is "' || left(labelled.sex, 40) || '". Expected f, m or b.'
        when read_age is null then 'age is "' || left(labelled.age, 40) || '". Expected a single year of age.'
        when amount is null then {{ number_problem('log_mx', 'labelled.log_mx', 'mark') }}
        when amount < -20 or amount > if(read_age < 90, 0, 2)
            then 'log_mx is ' || labelled.log_mx || '. Expected the natural logarithm of deaths per person-year.'
        when row_number() over (partition by read_sex, read_age order by file, line) > 1
            then 'sex ' || read_sex || ', age ' || read_age || ' is given already. Keep one standard.'
    end as problem
from labelled
