with labelled as (
    select
        raw.*,
        areas.code,
        years.year as first_year,
        years.year_last,
        if(raw.sex is null, 'b', sexes.sex) as read_sex,
        marks.decimal_mark as mark,
        {{ read_number('raw.births', 'marks.decimal_mark') }} as amount,
        {{ plain_label('raw.month') }} as month_text,
        coalesce(
            try_cast(regexp_extract(month_text, '^(?:\d{4}[/-])?(\d\d?)(?:\.0)?$', 1) as integer),
            month(try_strptime(left(month_text, 3), '%b'))
        ) as month_number,
        coalesce(raw.marked_total or areas.is_total or years.is_total, false) as is_total
    from {{ ref('raw_births') }} as raw
    left join {{ ref('stg_area_labels') }} as areas on raw.file = areas.file and raw.area = areas.label
    left join {{ ref('stg_year_labels') }} as years on raw.year = years.label
    left join {{ ref('stg_sex_labels') }} as sexes on raw.sex = sexes.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    code,
    first_year as year,
    if(month_number between 1 and 12, month_number, null) as month,
    read_sex as sex,
    stratum,
    amount as births,
    month_text is null or {{ means_total('month_text') }} as is_whole_year,
    is_total,
    case
        when problem is not null then problem
        when is_total then null
        when code is null then 'the area is empty. Give every row its area.'
        when first_year is null or year_last > first_year
            then 'year is "' || left(labelled.year, 40) || '". Expected one year, in four digits.'
        when read_sex is null then 'sex is "' || left(labelled.sex, 40) || '". Expected f, m or b.'
        when
            not is_whole_year
            and (month_number between 1 and 12) is not true
            and month_text not in ('unk', 'unknown', '99')
            then 'month is "' || left(labelled.month, 40) || '". Expected 1 to 12, a name, or UNK.'
        when amount is null then {{ number_problem('births', 'labelled.births', 'mark') }}
        when amount < 0 then 'births is ' || labelled.births || '. A count cannot be negative.'
    end as problem
from labelled
