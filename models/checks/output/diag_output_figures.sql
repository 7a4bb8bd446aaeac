with names as (
    select * from {{ place_names() }}
),

pools as (
    select distinct pool, pool_label from names
),

areas as (
    select series, area_label from names
),

fits as (
    select * from {{ ref('fit_runs') }}
    left join pools using (pool)
    where chains is not null
),

high_rhats as (
    select
        method,
        pool,
        high.rhat > fits.rhat_limit as is_unexplained,
        fits.rhat_limit,
        printf(
            '%s: %s has an R-hat of %.3f.',
            coalesce(areas.area_label, fits.pool_label, 'All areas'), high.in_words, high.rhat
        ) as message
    from {{ ref('diag_high_rhats') }} as high
    left join fits using (method, pool)
    left join areas using (series)
),

changes as (
    select 'e0_jumps' as check_name, method, pool, series, year, sex, change from {{ ref('diag_e0_jumps') }}
    union all
    select 'unexplained_jumps' as check_name, method, pool, series, year, sex, change
    from {{ ref('diag_e0_changes') }}
    where is_unexplained
),

-- Both sexes together come first, and only the first change names the year.
jumps as (
    select
        check_name,
        method,
        pool,
        series,
        year,
        list(
            {
                'moved': printf('%s by %.1f years', if(change > 0, 'rose', 'fell'), abs(change)),
                'who': {{ sex_in_words() }}
            }
            order by sex
        ) as moves
    from changes
    group by all
),

-- A graduation's findings are saved with its fit, and begin with the codes of their table.
method_findings as (
    select
        *,
        unnest(regexp_extract(message, '^Area (.+), (\d+-\d+), sex ([fmb]): (.*)', ['series', 'year', 'sex', 'rest']))
    from {{ ref('fit_findings') }}
),

findings as (
    select 'high_rhats' as check_name, {{ fit_scope() }} as scope, message from high_rhats
    union all
    select
        'unexplained_rhats' as check_name,
        {{ fit_scope() }} as scope,
        message || printf(' Chance explains up to %.3f.', rhat_limit) as message
    from high_rhats
    where is_unexplained
    union all
    select
        'life_table_identities' as check_name,
        {{ fit_scope() }} as scope,
        concat(area_label, ': the ', method, ' table for ', {{ year_and_sex() }}, ' is wrong at age ', age, '.')
            as message
    from {{ ref('diag_broken_identities') }}
    left join areas using (series)
    union all
    select * from {{ ref('diag_incomplete_tables') }}
    union all
    select
        if(flag = 'mostly_prior', 'subgroups_on_the_prior', 'plausible_subgroups') as check_name,
        {{ fit_scope() }} as scope,
        concat(
            area_label, ': life expectancy ',
            if(flag = 'mostly_prior', 'rests mostly on the prior', 'is far above that of any nation'),
            ' in ', arg_max({{ year_and_sex(period_label()) }}, (year, sex)),
            ', and in ' || nullif(count(*) - 1, 0) || ' more of its tables', '.'
        ) as message
    from {{ ref('diag_doubtful_tables') }}
    left join areas using (series)
    group by method, pool, area_label, flag
    union all
    select
        check_name,
        {{ fit_scope() }} as scope,
        concat(
            area_label, ': life expectancy ', moves[1].moved, ' in ', year, ' (', moves[1].who, ').',
            ' For ' || moves[2].who || ' it ' || moves[2].moved,
            ', and for ' || moves[3].who || ' it ' || moves[3].moved,
            if(len(moves) > 1, '.', '')
        ) as message
    from jumps
    left join areas using (series)
    union all
    select
        name as check_name,
        {{ fit_scope() }} as scope,
        coalesce(area_label || ', ' || {{ year_and_sex() }} || ': ' || rest, message) as message
    from method_findings
    left join areas using (series)
    union all
    select
        'graduation_tests' as check_name,
        {{ fit_scope() }} as scope,
        printf(
            '%s: in the table from %s, the observed rates %s (p = %.2g).',
            area_label,
            {{ year_and_sex() }},
            case name
                when 'chi_square_p' then 'lie too far from the smoothed ones'
                when 'signs_p' then 'lie too often on one side of the smoothed ones'
                else 'stay on one side of the smoothed ones for too many ages in a row'
            end,
            estimate
        ) as message
    from {{ ref('fit_parameters') }}
    left join areas using (series)
    where name in ('chi_square_p', 'signs_p', 'runs_p') and estimate < 0.005
),

counted as (
    {{ count_findings('findings', first=10) }}
),

sampling as (
    {% for check, figure, words in [
        ('convergence', "coalesce(max_rhat, 'infinity'::double)", 'a highest R-hat of %.3f'),
        ('effective_sample_size', 'min_ess', 'a lowest effective sample size of %.0f'),
        ('divergences', 'divergences', 'divergences in %.0f of its steps'),
        ('treedepth_hits', 'treedepth_hits', '%.0f of its steps cut short'),
        ('energy', 'min_bfmi', 'a lowest E-BFMI of %.2f'),
    ] %}
        select
            '{{ check }}' as check_name,
            {{ fit_scope() }} as scope,
            {{ figure }} as observed,
            printf('%s: the %s fit has {{ words }}.', coalesce(pool_label, 'All areas'), method, observed::double)
                as places
        from fits
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

large_cells as (
    select
        *,
        abs(ln(fitted_deaths / deaths)) * sqrt(deaths) as z
    from {{ ref('diag_predictive_cells') }}
    where deaths >= 30 and deaths_upper = deaths
),

gaps as (
    select
        'fitted_against_direct' as check_name,
        {{ fit_scope() }} as scope,
        avg((z > 3.5)::integer) as observed,
        arg_max({ 'series': series, 'year': year, 'sex': sex, 'age': age }, z) as widest
    from large_cells
    group by method, pool
),

against_direct as (
    select
        check_name,
        scope,
        observed,
        concat(area_label, ': the gap is widest at age ', age, ' in ', {{ year_and_sex() }}, '.') as places
    from (select check_name, scope, observed, unnest(widest) from gaps)
    left join areas using (series)
),

coverage as (
    select
        'predictive_coverage' as check_name,
        {{ fit_scope() }} as scope,
        coverage as observed,
        printf(
            '%s: %.1f%% of cells are within the range. %.1f%% have fewer deaths than the median prediction, '
            || '%.1f%% as many and %.1f%% more.',
            pool_label, 100 * coverage, 100 * below_median, 100 * at_median, 100 * above_median
        ) as places
    from {{ ref('diag_predictive_summary') }}
    left join pools using (pool)
),

-- No count can be below a median of zero, so such cells would make any rural state look biased.
sides as (
    select
        method,
        pool,
        count(*) as cells,
        avg((deaths_upper < simulated_median)::integer) as below,
        avg((deaths > simulated_median)::integer) as above
    from {{ ref('diag_predictive_cells') }}
    where simulated_median > 0
    group by all
),

balance as (
    select
        'predictive_balance' as check_name,
        {{ fit_scope() }} as scope,
        -- Less two standard errors, as in a sign test.
        greatest(abs(below - above) - 2 * sqrt((below + above) / cells), 0) as observed,
        printf(
            '%s: where deaths are expected, %.1f%% of cells have fewer than the median prediction, and %.1f%% more.',
            pool_label, 100 * below, 100 * above
        ) as places
    from sides
    left join pools using (pool)
),

totals as (
    select
        *,
        deaths > simulated_upper or deaths_upper < simulated_lower as is_outside
    from {{ ref('diag_state_totals') }}
    left join pools using (pool)
),

against_totals as (
    select
        'state_totals' as check_name,
        {{ fit_scope() }} as scope,
        avg(is_outside::integer) as observed,
        min(pool_label) || ': the total is outside the range in '
        || string_agg({{ year_and_sex() }}, ', ' order by year, sex) filter (where is_outside) || '.' as places
    from totals
    group by method, pool
),

-- Four standard deviations of a Poisson count are put down to chance.
against_allowed as (
    select
        'allowed_totals' as check_name,
        {{ fit_scope() }} as scope,
        greatest(abs(fitted_deaths - allowed_deaths) - 4 * sqrt(fitted_deaths), 0) / fitted_deaths as observed,
        pool_label || ': the ' || method || ' fit expects '
        || if(fitted_deaths > allowed_deaths, 'more', 'fewer')
        || ' deaths than the visible and suppressed counts allow.' as places
    from {{ ref('diag_allowed_totals') }}
    left join pools using (pool)
),

against_life_tables as (
    select
        'state_life_tables' as check_name,
        {{ fit_scope() }} as scope,
        max(abs(summed_e0 - state_e0)) as observed,
        arg_max(
            printf(
                '%s: life expectancy in %s is %.2f years from the fit, and %.2f in the table given.',
                pool_label, {{ year_and_sex() }}, summed_e0, state_e0
            ),
            abs(summed_e0 - state_e0)
        ) as places
    from totals
    group by method, pool
)

{{ union_of([
    'counted', 'sampling', 'against_direct', 'coverage', 'balance', 'against_totals', 'against_allowed',
    'against_life_tables'
]) }}
