-- A group with no end of its own runs to the next age: of its file for deaths, and of its file and year
-- for populations.

{% for kind, year in {'deaths': 'null::integer', 'population': 'year'}.items() %}
    select
        '{{ kind }}' as kind,
        file,
        {{ year }} as year,
        age,
        bool_and(age_end is null) as is_bare,
        greatest(sum(coalesce({{ kind }}, suppressed_upper)), 0) as amount,
        max(line) as last_line
    from ({{ countable_rows(ref('stg_' ~ kind), kind) }})
    where age is not null
    group by all
    {{ 'union all' if not loop.last }}
{% endfor %}
