models:
  - name: masked_life_tables
    description: >-
      One row per method, series, year, sex and age, with no trace of a small count. Empty with no
      disclosure control.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: series, description: '{{ doc("series") }}'}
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
      - {name: ex_p10, description: '{{ doc("e0_decile") }}'}
      - {name: ex_p90, description: '{{ doc("e0_decile") }}'}
      - {name: flag, description: '{{ doc("flag") }}'}
      - {name: rank, description: '{{ doc("rank") }}'}
      - {name: rank_lower, description: '{{ doc("rank_lower") }}'}
      - {name: rank_upper, description: '{{ doc("rank_upper") }}'}

  - name: masked_answers
    description: >-
      As answers, made from the masked tables. Empty with no disclosure control.

  - name: masked_cause_answers
    description: >-
      As cause_answers, made from the masked tables. Empty with no disclosure control.
