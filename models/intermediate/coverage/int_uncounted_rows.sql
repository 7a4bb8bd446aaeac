with counts as (
    select kind, file, code, year, year_last, population_date, sex, bool_or(is_given) as is_given
    from ({{ both_counts() }})
    group by all
),

judged as (
    select
        counts.*,
        blank.code is not null and not (blank.has_both_sexes and counts.sex = 'b') as is_unavailable,
        {{ is_in_chosen_states('counts') }} as is_chosen
    from counts
    cross join {{ ref('stg_settings') }} as settings
    left join {{ ref('int_unavailable_counts') }} as blank
        on
            counts.kind = blank.kind
            and counts.code = blank.code
            and counts.year = blank.year
            and counts.year_last = blank.year_last
            and counts.population_date is not distinct from blank.population_date
),

changed_codes as (
    select code from {{ ref('int_codes') }}
    qualify count(*) over (partition by county) > 1
)

select kind, file, code, year, year_last, population_date, sex
from judged
window one_year as (partition by kind, file, code, year)
qualify
    is_unavailable
    or not is_chosen
    -- Beside rows for women and men, a row for both is their total.
    or (sex = 'b' and bool_or(sex != 'b' and not is_unavailable) over one_year)
    -- CDC WONDER lists a code as Missing in the years before it was made or after it was retired.
    or (code in (select changed_codes.code from changed_codes) and not bool_or(is_given) over one_year)
