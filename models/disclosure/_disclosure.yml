models:
  - name: public_areas
    description: >-
      One row per area, for the report.
    columns:
      - {name: area, description: '{{ doc("area") }}'}
      - {name: area_name, description: '{{ doc("area_name") }}'}
      - {name: area_label, description: "What the report and the output checks call the area."}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: pool_label, description: "What they call its pool."}
      - {name: state, description: '{{ doc("state") }}'}
      - {name: pool_is_state, description: "Whether its pool covers a US state."}
      - {name: is_group, description: "Whether it is several counties on the map."}
      - {name: outline, description: "SVG path, for US counties or from the boundaries file."}
      - {name: is_us, description: "Whether the areas are US counties."}

  - name: public_curves
    description: >-
      One row per point that the report can draw.
    columns:
      - {name: measure, description: "e0, at the table's first age, or mx."}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: estimate, description: "The estimate."}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}

  - name: public_indicator_rows
    description: >-
      One row per method, area, year and sex of the model life tables, with flagged rows first.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: k, description: "Shape, in logquad."}
      - {name: family, description: '{{ doc("family") }}'}
      - {name: alpha, description: "Level, in clark_sharrow."}
      - {name: family_probability, description: "Probability of the family, if it was chosen."}
      - {name: e0, description: "Life expectancy at birth."}
      - {name: e0_lower, description: "Its lower bound."}
      - {name: e0_upper, description: "Its upper bound."}
      - {name: flag, description: '{{ doc("flag") }}'}

  - name: public_infant_series
    description: >-
      One row per year and sex, as diag_infant_series but with small counts withheld.
    columns:
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: is_imputed, description: '{{ doc("is_imputed") }}'}
      - {name: infants, description: '{{ doc("infants") }}'}
      - {name: under_5, description: '{{ doc("under_5") }}'}
      - {name: national_infants, description: '{{ doc("national_infants") }}'}
      - {name: national_under_5, description: '{{ doc("national_under_5") }}'}
      - {name: infant_gap, description: '{{ doc("infant_gap") }}'}
      - {name: lower_share, description: '{{ doc("lower_share") }}'}
      - {name: national_lower_share, description: '{{ doc("national_lower_share") }}'}

  - name: public_life_tables
    description: >-
      One row per method, area, year, sex and age, with nulls for whatever would give away a small
      count.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: state, description: '{{ doc("state") }}'}
      - {name: series, description: '{{ doc("series") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: mx, description: '{{ doc("mx") }}'}
      - {name: mx_var, description: '{{ doc("variance") }}'}
      - {name: mx_lower, description: '{{ doc("lower") }}'}
      - {name: mx_upper, description: '{{ doc("upper") }}'}
      - {name: ax, description: '{{ doc("ax") }}'}
      - {name: qx, description: '{{ doc("qx") }}'}
      - {name: qx_var, description: '{{ doc("variance") }}'}
      - {name: qx_lower, description: '{{ doc("lower") }}'}
      - {name: qx_upper, description: '{{ doc("upper") }}'}
      - {name: lx, description: '{{ doc("lx") }}'}
      - {name: dx, description: '{{ doc("dx") }}'}
      - {name: person_years, description: '{{ doc("person_years") }}'}
      - {name: ex, description: '{{ doc("ex") }}'}
      - {name: ex_var, description: '{{ doc("variance") }}'}
      - {name: ex_lower, description: '{{ doc("lower") }}'}
      - {name: ex_upper, description: '{{ doc("upper") }}'}
      - {name: person_years_above, description: '{{ doc("person_years_above") }}'}
      - {name: n, description: '{{ doc("n") }}'}
      - {name: flag, description: '{{ doc("flag") }}'}

  - name: public_predictive_examples
    description: >-
      One row per unidentified cell that illustrates the predictive check.
    columns:
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: fitted_deaths, description: '{{ doc("fitted_deaths") }}'}
      - {name: fitted_variance, description: '{{ doc("fitted_variance") }}'}
      - {name: simulated_lower, description: '{{ doc("simulated_lower") }}'}
      - {name: simulated_upper, description: '{{ doc("simulated_upper") }}'}

  - name: public_series
    description: >-
      One row per curve or single figure that the report can draw for topals or elt17.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: name, description: "What it is."}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: ages, description: "Its ages; one null for a single figure."}
      - {name: figures, description: "Its value at each."}

  - name: public_state_totals
    description: >-
      One row per method, pool, year and sex, as diag_state_totals but with unsafe totals withheld.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: simulated_lower, description: '{{ doc("simulated_lower") }}'}
      - {name: simulated_median, description: '{{ doc("simulated_median") }}'}
      - {name: simulated_upper, description: '{{ doc("simulated_upper") }}'}
      - {name: summed_e0, description: '{{ doc("summed_e0") }}'}
      - {name: state_e0, description: '{{ doc("state_e0") }}'}

  - name: public_unknown_ages
    description: >-
      One row. The summary of unknown ages, with small counts withheld.
    columns:
      - {name: combinations, description: '{{ doc("combinations") }}'}
      - {name: affected, description: '{{ doc("affected") }}'}
      - {name: least_deaths, description: '{{ doc("least_deaths") }}'}
      - {name: most_deaths, description: '{{ doc("most_deaths") }}'}
      - {name: median_deaths, description: '{{ doc("median_deaths") }}'}
      - {name: modal_deaths, description: '{{ doc("modal_deaths") }}'}
      - {name: mean_deaths, description: '{{ doc("mean_deaths") }}'}
      - {name: median_share, description: '{{ doc("median_share") }}'}
      - {name: mean_share, description: '{{ doc("mean_share") }}'}
      - {name: histogram, description: "Pairs of bin and number of combinations, as JSON. Bin k starts at a share of 10^(k/3)."}

  - name: public_life_expectancy
    description: >-
      One row per method, area, year and sex, with what may be shown of e0, rounded.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: area_name, description: '{{ doc("area_name") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: e0, description: "Life expectancy at birth, to one decimal."}
      - {name: e0_lower, description: '{{ doc("lower") }}'}
      - {name: e0_upper, description: '{{ doc("upper") }}'}
      - {name: interval, description: "The probability of the interval."}
      - {name: note, description: "approximate, withheld, or the table's flag."}

  - name: withheld_ages
    description: >-
      One row per method, series, window and sex that has something to withhold. It is not itself
      published.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: series, description: '{{ doc("series") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: counts, description: "The ages whose counts are small, or would give away one that is."}
      - {name: rates, description: "Those of them at which the method's rate is the observed one."}
      - {name: youngest, description: "The youngest age whose rate is withheld."}
      - {name: oldest, description: "The oldest."}
      - {name: reopened_at, description: "The age at which the table closes early, if that must be hidden."}

  - name: public_subgroup_life_tables
    description: >-
      One row per row of the subgroups' life tables, with nulls for what is withheld.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: state, description: '{{ doc("state") }}'}
      - {name: series, description: '{{ doc("series") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: mx, description: '{{ doc("mx") }}'}
      - {name: mx_var, description: '{{ doc("variance") }}'}
      - {name: mx_lower, description: '{{ doc("lower") }}'}
      - {name: mx_upper, description: '{{ doc("upper") }}'}
      - {name: ax, description: '{{ doc("ax") }}'}
      - {name: qx, description: '{{ doc("qx") }}'}
      - {name: qx_var, description: '{{ doc("variance") }}'}
      - {name: qx_lower, description: '{{ doc("lower") }}'}
      - {name: qx_upper, description: '{{ doc("upper") }}'}
      - {name: lx, description: '{{ doc("lx") }}'}
      - {name: dx, description: '{{ doc("dx") }}'}
      - {name: person_years, description: '{{ doc("person_years") }}'}
      - {name: ex, description: '{{ doc("ex") }}'}
      - {name: ex_var, description: '{{ doc("variance") }}'}
      - {name: ex_lower, description: '{{ doc("lower") }}'}
      - {name: ex_upper, description: '{{ doc("upper") }}'}
      - {name: person_years_above, description: '{{ doc("person_years_above") }}'}
      - {name: n, description: '{{ doc("n") }}'}
      - {name: flag, description: '{{ doc("flag") }}'}
