{{ config(materialized='view') }}

select * replace ({{ supported('years') }}) from (
    select method, contrast, cause, years, years_lower as lower, years_upper as upper
    from {{ cause_contrast_rows(public_cause_answers(), 'contrast') }}
)
