with labelled as (
    select
        raw.*,
        years.year as first_year,
        years.year_last,
        if(raw.sex is null, 'b', sexes.sex) as read_sex,
        ages.age as read_age,
        ages.meaning,
        marks.decimal_mark as mark,
        {{ read_number('raw.ex', 'marks.decimal_mark') }} as amount
    from {{ ref('raw_comparison') }} as raw
    left join {{ ref('stg_year_labels') }} as years on raw.year = years.label
    left join {{ ref('stg_sex_labels') }} as sexes on raw.sex = sexes.label
    left join {{ ref('stg_age_labels') }} as ages on raw.file = ages.file and raw.age = ages.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    coalesce(series, 'ex') as series,
    area,
    first_year as year,
    year_last,
    read_sex as sex,
    read_age as age,
    amount as value,
    case
        when problem is not null then problem
        -- HMD gives 1959- and 1959+ where the territory changed. Neither is compared.
        when first_year is null and not regexp_full_match(labelled.year, '\d{4}[-+]')
            then 'year is "' || left(labelled.year, 40) || '". Expected four digits, or a period.'
        when read_sex is null then 'sex is "' || left(labelled.sex, 40) || '". Expected f, m or b.'
        when meaning is null then 'age is "' || left(labelled.age, 40) || '". Expected an age or a group.'
        when amount is null and not {{ means_missing('ex') }} then {{ number_problem('the value', 'ex', 'mark') }}
    end as problem
from labelled
