with ledger as (
    select list(deaths order by step) as line from {{ ref('diag_death_ledger') }}
),

published as (
    select coalesce(sum(coalesce(deaths, deaths_lower)), 0) as deaths from {{ ref('counts') }}
),

balances as (
    {% for step, gap in {
        'decoding': 'line[1] - line[2] - line[3] - line[4]',
        'tabulating': 'line[4] - line[5] - line[6] - line[7]',
        'joining codes': 'line[7] - line[8] + line[9] + line[10] - line[11]',
        'grouping': 'line[11] + line[12] - line[13] - line[14]',
        'spreading unknown ages': 'line[13] + line[14] - line[15]',
        'publishing': 'line[15] - published.deaths',
    }.items() %}
        select
            '{{ step }}' as step,
            {{ gap }} as deaths_lost
        from ledger
        cross join published
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select * from balances
where abs(deaths_lost) > 0.01
