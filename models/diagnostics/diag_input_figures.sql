with faults as (
    {% for model in [
        'diag_file_faults', 'diag_row_faults', 'diag_code_faults', 'diag_area_faults', 'diag_cell_faults',
        'diag_choices'
    ] %}
        select * from {{ ref(model) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

-- Shorter first, so that line 9 comes before line 10.
counted as (
    select
        check_name,
        scope,
        count(*) as observed,
        concat_ws(
            chr(10),
            array_to_string(arg_min(message, (length(split_part(message, ':', 1)), message), 5), chr(10)),
            if(count(*) > 5, (count(*) - 5) || ' more are listed in the schema diagnostics.', null)
        ) as detail
    from faults
    group by all
),

unknown_ages as (
    select * from {{ ref('diag_unknown_ages') }}
),

unknown_by_year as (
    select
        pool,
        year,
        coalesce(sum(unknown) / nullif(sum(deaths), 0), 0) as share,
        min(place) as place
    from unknown_ages
    group by all
),

unknown_in_states as (
    select
        'unknown_age_share' as check_name,
        pool as scope,
        max(share) as observed,
        arg_max(
            place || ': ' || {{ shown('100 * share') }} || '% of the deaths of state ' || pool || ' in ' || year
            || ' have no age.',
            share
        ) as detail
    from unknown_by_year
    group by pool
),

-- One death of unknown age is a large share of a small county's deaths, and no cause for alarm.
unknown_in_areas as (
    select
        'unknown_age_share_in_an_area' as check_name,
        pool as scope,
        max(unknown / deaths) as observed,
        arg_max(
            place || ': ' || {{ shown('100 * unknown / deaths') }} || '% of the deaths in area ' || area || ', '
            || year || ', sex ' || sex || ' have no age.',
            unknown / deaths
        ) as detail
    from unknown_ages
    where unknown >= 5
    group by pool
),

undeclared_suppression as (
    select
        'absent_rows_declared' as check_name,
        file as scope,
        absent_share as observed,
        file || ': ' || absent_rows || ' rows are absent, and no count is below ' || {{ shown('least_count') }}
        || '.' as detail
    from {{ ref('diag_absent_rows') }}
    where absent_rows >= 10
)

select * from counted
union all
select * from unknown_in_states
union all
select * from unknown_in_areas
union all
select * from undeclared_suppression
