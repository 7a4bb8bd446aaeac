with labelled as (
    select
        raw.*,
        if(raw.sex is null, 'b', sexes.sex) as read_sex,
        ages.age as read_age,
        marks.decimal_mark as mark,
        {{ read_number('raw.e0', 'marks.decimal_mark') }} as read_e0,
        {{ read_number('raw.lx', 'marks.decimal_mark') }} as read_lx
    from {{ ref('raw_model_life_tables') }} as raw
    left join {{ ref('stg_sex_labels') }} as sexes on raw.sex = sexes.label
    left join {{ ref('stg_age_labels') }} as ages on raw.file = ages.file and raw.age = ages.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    family,
    read_sex as sex,
    read_e0 as e0,
    read_age as age,
    read_lx as lx,
    case
        when problem is not null then problem
        when not regexp_matches(lower(family), '^(cd|coale|un)')
            then 'family is "' || left(family, 40) || '". Begin its name with CD or UN, as in CD_West.'
        when read_sex is null then 'sex is "' || left(labelled.sex, 40) || '". Expected f, m or b.'
        when read_age is null then 'age is "' || left(labelled.age, 40) || '". Expected an age or a group.'
        when read_e0 is null then {{ number_problem('e0', 'labelled.e0', 'mark') }}
        when read_lx is null then {{ number_problem('lx', 'labelled.lx', 'mark') }}
        when read_lx > lag(read_lx) over one_table or read_age = lag(read_age) over one_table
            then 'lx rises at this age, or the age is given twice. Give each table once.'
        when read_age = min(read_age) over whole and not list_has_all(list(read_age) over whole, [0, 1, 5, 15, 60, 80])
            then 'this table lacks one of the ages 0, 1, 5, 15, 60 and 80. Add it.'
    end as problem
from labelled
window
    whole as (partition by family, read_sex, read_e0),
    one_table as (partition by family, read_sex, read_e0 order by read_age, file, line)
