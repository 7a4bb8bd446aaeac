models:
  - name: withheld_answers
    description: >-
      One row per method, place, span of years and sex that rests on a withheld rate.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: still_shown, description: "The measures that rest on none of the withheld rates."}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}

  - name: public_measures
    description: >-
      One row per row of the mart measures that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: subgroup, description: "Null for a whole population."}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: measure, description: '{{ doc("summary_measure") }}'}
      - {name: level, description: '{{ doc("level") }}'}
      - {name: area_name, description: '{{ doc("place_name") }}'}
      - {name: pool, description: "The pool that it lies in. Null for a region that lies in several."}
      - {name: is_period, description: '{{ doc("is_period") }}'}
      - {name: estimate, description: "The figure from the observed rates, or from the median rates of a model."}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}
      - {name: standard, description: '{{ doc("standard") }}'}
      - {name: flag, description: '{{ doc("missing_flag") }}'}

  - name: public_contrasts
    description: >-
      One row per row of the mart contrasts that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: contrast, description: '{{ doc("contrast") }}'}
      - {name: measure, description: '{{ doc("summary_measure") }}'}
      - {name: kind, description: '{{ doc("contrast_kind") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: base_area, description: '{{ doc("of_the_base") }}'}
      - {name: base_year, description: '{{ doc("of_the_base") }}'}
      - {name: base_year_last, description: '{{ doc("of_the_base") }}'}
      - {name: base_sex, description: '{{ doc("of_the_base") }}'}
      - {name: difference, description: '{{ doc("difference") }}'}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}
      - {name: probability_above_zero, description: '{{ doc("probability_above_zero") }}'}
      - {name: draws, description: '{{ doc("contrast_draws") }}'}
      - {name: flag, description: '{{ doc("missing_flag") }}'}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}
      - {name: base_subgroup, description: "The subgroup of the base. Null for a whole population."}

  - name: public_decomposition
    description: >-
      One row per row of the mart decomposition that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: contrast, description: '{{ doc("contrast") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: n, description: '{{ doc("n") }}'}
      - {name: years, description: '{{ doc("years_of_gap") }}'}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}

  - name: public_combined_life_tables
    description: >-
      One row per row of the mart combined_life_tables that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: level, description: '{{ doc("level") }}'}
      - {name: area_name, description: '{{ doc("place_name") }}'}
      - {name: is_period, description: '{{ doc("is_period") }}'}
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

  - name: public_page_figures
    description: >-
      One row per figure that the page of results may show.
    columns:
      - {name: figure, description: "A measure, a kind of default contrast, rank, pool by age, approximate e0 or incomplete. A measure over a span that was asked for has period before it."}
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: age, description: "The first age of a part of a gap, and otherwise 0."}
      - {name: estimate, description: "The figure from the observed rates, or from the median rates of a model."}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}
