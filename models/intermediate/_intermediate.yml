models:
  - name: int_age_grid
    description: >-
      One row per pool and age group of the finest grid that deaths and populations share.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}

  - name: int_area_cells
    description: >-
      One row per area, period, sex and age group: counties summed into their groups.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}
      - {name: deaths_lower, description: '{{ doc("deaths_lower") }}'}
      - {name: deaths_upper, description: '{{ doc("deaths_upper") }}'}
      - {name: population, description: '{{ doc("population") }}'}

  - name: int_areas
    description: >-
      One row per area, after grouping.
    columns:
      - {name: area, description: '{{ doc("area") }}'}
      - {name: area_name, description: '{{ doc("area_name") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: state, description: '{{ doc("state") }}'}

  - name: int_cells
    description: >-
      One row per area, period, sex and age group, with deaths of unknown age spread.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}
      - {name: deaths_of_unknown_age, description: '{{ doc("deaths_of_unknown_age") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: deaths_lower, description: '{{ doc("deaths_lower") }}'}
      - {name: deaths_upper, description: '{{ doc("deaths_upper") }}'}
      - {name: population, description: '{{ doc("population") }}'}

  - name: int_counties
    description: >-
      One row per county in the deaths or the populations, with its pool.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: name, description: '{{ doc("name") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: state, description: '{{ doc("state") }}'}

  - name: int_county_cells
    description: >-
      One row per county, period, sex and age group: the full grid, with absent deaths as zeros or
      bounds.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: county, description: '{{ doc("county") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}
      - {name: deaths_lower, description: '{{ doc("deaths_lower") }}'}
      - {name: deaths_upper, description: '{{ doc("deaths_upper") }}'}
      - {name: population, description: '{{ doc("population") }}'}
      - {name: given_rows, description: "Number of deaths rows behind the cell."}
      - {name: place, description: '{{ doc("place") }}'}

  - name: int_county_groups
    description: >-
      One row per county, with the area that it is counted in.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: reason, description: '{{ doc("reason") }}'}

  - name: int_county_model_ages
    description: >-
      One row per pool and age group of the county model: the protocol's groups, or coarser ones.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}

  - name: int_county_model_cells
    description: >-
      One row per area, period, sex and age group that the county model fits.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: population, description: '{{ doc("population") }}'}

  - name: int_death_ages
    description: >-
      One row per pool, deaths file and age group, with the group's end.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: file, description: '{{ doc("file") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: stated_end, description: "The end that the file gives, if any."}
      - {name: age_end, description: '{{ doc("age_end") }}'}
      - {name: taken_as_zero_from, description: "The next age, if the file skips it and nobody is taken to have died at it."}

  - name: int_death_cells
    description: >-
      One row per county, period, sex and shared age group that has a deaths row. Unknown ages have
      a null age.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: printed, description: "Sum of the counts that are shown."}
      - {name: given_rows, description: "Number of rows."}
      - {name: suppressed_rows, description: "Number of rows marked as suppressed."}
      - {name: hidden_lower, description: "The least that those rows can hold."}
      - {name: hidden_upper, description: "The most that those rows can hold."}
      - {name: is_missing, description: "Whether a row's count is missing."}
      - {name: place, description: '{{ doc("place") }}'}

  - name: int_death_rows
    description: >-
      One row per row of deaths that counts: readable, in the chosen years, and no total.
    columns:
      - {name: file, description: '{{ doc("file") }}'}
      - {name: line, description: '{{ doc("line") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: county, description: '{{ doc("county") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: "First age of the age group; null if unknown."}
      - {name: age_end, description: "First age above the group, where the row says."}
      - {name: strata, description: '{{ doc("strata") }}'}
      - {name: stratum, description: '{{ doc("stratum") }}'}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: suppressed_lower, description: "The least that a suppressed count in this file can be."}
      - {name: suppressed_upper, description: '{{ doc("suppressed_upper") }}'}
      - {name: absent_rows, description: '{{ doc("absent_rows") }}'}

  - name: int_direct_cells
    description: >-
      One row per area, whole window, sex and age group that gets a direct table.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: population, description: '{{ doc("population") }}'}

  - name: int_direct_windows
    description: >-
      One row per pool and period, with its window of pool_years. Windows are counted back from the
      last year.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: first_year, description: "First year of the window."}
      - {name: last_year, description: "Last year of the window."}
      - {name: is_whole, description: "Whether the data fill the window."}

  - name: int_fits
    description: >-
      One row per life-table row, parameter or fit, told apart by part. The results of all methods.
    columns:
      - {name: part, description: '{{ doc("part") }}'}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: n, description: '{{ doc("n") }}'}
      - {name: mx, description: '{{ doc("mx") }}'}
      - {name: ax, description: '{{ doc("ax") }}'}
      - {name: qx, description: '{{ doc("qx") }}'}
      - {name: lx, description: '{{ doc("lx") }}'}
      - {name: dx, description: '{{ doc("dx") }}'}
      - {name: person_years, description: '{{ doc("person_years") }}'}
      - {name: person_years_above, description: '{{ doc("person_years_above") }}'}
      - {name: ex, description: '{{ doc("ex") }}'}
      - {name: mx_var, description: '{{ doc("variance") }}'}
      - {name: mx_lower, description: '{{ doc("lower") }}'}
      - {name: mx_upper, description: '{{ doc("upper") }}'}
      - {name: qx_var, description: '{{ doc("variance") }}'}
      - {name: qx_lower, description: '{{ doc("lower") }}'}
      - {name: qx_upper, description: '{{ doc("upper") }}'}
      - {name: ex_var, description: '{{ doc("variance") }}'}
      - {name: ex_lower, description: '{{ doc("lower") }}'}
      - {name: ex_upper, description: '{{ doc("upper") }}'}
      - {name: flag, description: '{{ doc("flag") }}'}
      - {name: rank, description: '{{ doc("rank") }}'}
      - {name: rank_lower, description: '{{ doc("rank_lower") }}'}
      - {name: rank_upper, description: '{{ doc("rank_upper") }}'}
      - {name: name, description: '{{ doc("parameter_name") }}'}
      - {name: position, description: '{{ doc("position") }}'}
      - {name: component, description: '{{ doc("component") }}'}
      - {name: estimate, description: '{{ doc("estimate") }}'}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}
      - {name: mean, description: '{{ doc("mean") }}'}
      - {name: sd, description: '{{ doc("sd") }}'}
      - {name: rhat, description: '{{ doc("rhat") }}'}
      - {name: ess, description: '{{ doc("ess") }}'}
      - {name: engine, description: '{{ doc("engine") }}'}
      - {name: backend, description: '{{ doc("backend") }}'}
      - {name: chains, description: '{{ doc("chains") }}'}
      - {name: warmup, description: '{{ doc("warmup") }}'}
      - {name: draws, description: '{{ doc("draws") }}'}
      - {name: divergences, description: '{{ doc("divergences") }}'}
      - {name: treedepth_hits, description: '{{ doc("treedepth_hits") }}'}
      - {name: seconds, description: '{{ doc("seconds") }}'}
      - {name: max_rhat, description: '{{ doc("max_rhat") }}'}
      - {name: min_ess, description: '{{ doc("min_ess") }}'}
      - {name: min_bfmi, description: '{{ doc("min_bfmi") }}'}
      - {name: status, description: '{{ doc("status") }}'}

  - name: int_hidden_rows
    description: >-
      One row per pool, period and shared age group in which absent rows are suppressed.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: full_rows, description: "How many rows a cell has when none is hidden."}
      - {name: row_lower, description: "The least that a hidden row can hold."}
      - {name: row_upper, description: "The most that a hidden row can hold."}

  - name: int_methods
    description: >-
      One row per pool and method that is wanted.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: requested, description: "Whether the setting names it, or it is a default."}
      - {name: obstacle, description: "Why the data cannot support it; null if they can."}

  - name: int_periods
    description: >-
      One row per pool and period that has any deaths. A year with none is missing, not zero.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}

  - name: int_population_cells
    description: >-
      One row per county, period, sex and shared age group that has a population row.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: population, description: '{{ doc("population") }}'}
      - {name: extent, description: "Years of age times years of time that the rows cover."}
      - {name: omits_zeros, description: '{{ doc("omits_zeros") }}'}

  - name: int_population_rows
    description: >-
      One row per row of population that counts: from the chosen source, in a period with deaths,
      and no total.
    columns:
      - {name: file, description: '{{ doc("file") }}'}
      - {name: line, description: '{{ doc("line") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: county, description: '{{ doc("county") }}'}
      - {name: period, description: '{{ doc("period") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: age_end, description: '{{ doc("age_end") }}'}
      - {name: strata, description: '{{ doc("strata") }}'}
      - {name: stratum, description: '{{ doc("stratum") }}'}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}
      - {name: population, description: '{{ doc("population") }}'}
      - {name: unit_unknown, description: "Whether this is for a period, and could be a sum or an average."}
      - {name: omits_zeros, description: '{{ doc("omits_zeros") }}'}

  - name: int_population_sources
    description: >-
      One row per county, year and source of population, with the choice between overlapping
      sources.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: county, description: '{{ doc("county") }}'}
      - {name: period, description: '{{ doc("period") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: layout, description: '{{ doc("layout") }}'}
      - {name: priority, description: '{{ doc("priority") }}'}
      - {name: files, description: "The source's files."}
      - {name: chosen, description: "Whether this source is the one used."}

  - name: int_sexes
    description: >-
      One row per pool and sex in the files, with the sex that it is counted as.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: given_sex, description: "The sex in the files."}
      - {name: sex, description: "b if any count has no sex; null if this sex has no deaths."}

  - name: int_unknown_ages
    description: >-
      One row per area, period and sex that has deaths of unknown age.
    columns:
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: deaths, description: '{{ doc("deaths") }}'}
      - {name: place, description: '{{ doc("place") }}'}
