with curves as (
    select * from {{ ref('raw_reference') }}
),

labelled as (
    select
        curves.* exclude (decimal_mark),
        marks.decimal_mark,
        if(curves.sex is null, 'b', sexes.sex) as read_sex,
        ages.age as read_age,
        coalesce(ages.meaning = 'total' or (curves.age = '' and {{ means_total('lower(curves.area)') }}), false)
            as is_total,
        {{ read_number('curves.mx', 'marks.decimal_mark') }} as read_mx,
        {{ read_number('curves.ex', 'marks.decimal_mark') }} as read_ex,
        {{ read_number('curves.lx', 'marks.decimal_mark') }} as read_lx
    from curves
    left join {{ ref('stg_sex_labels') }} as sexes on curves.sex = sexes.label
    left join {{ ref('stg_age_labels') }} as ages on curves.file = ages.file and curves.age = ages.label
    left join {{ ref('stg_decimal_marks') }} as marks on curves.file = marks.file
)

select
    file,
    line,
    coalesce(area, file) as area,
    year as period,
    read_sex as sex,
    read_age as age,
    read_mx as mx,
    read_ex as ex,
    read_lx as lx,
    is_total,
    case
        when problem is not null then problem
        when is_total then null
        when read_sex is null then 'sex is "' || left(labelled.sex, 40) || '". Expected f, m or b.'
        when read_age is null
            then 'age is "' || left(labelled.age, 40) || '". Expected an age, or a group such as 1-4 or 85+.'
        when read_mx is null and not {{ means_missing('labelled.mx') }}
            then {{ number_problem('mx', 'labelled.mx', 'decimal_mark') }}
        when read_mx < 0 or (read_mx > 2 and read_age < 90)
            then 'mx is ' || labelled.mx || '. Expected deaths per person-year: no logarithm, and not per 1,000.'
    end as problem
from labelled
