models:
  - name: components
    description: >-
      One row per pool, component and age, and one per remark on the reference curves.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: component, description: '{{ doc("component") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: loading, description: '{{ doc("loading") }}'}
      - {name: remark, description: "A fault in the reference curves, or a count of those dropped."}
      - {name: is_fault, description: "Whether the remark stops the build."}

  - name: fit_direct
    description: >-
      One row per life-table row, parameter, cell, yearly total or fit, told apart by part. Chiang's
      tables from the observed rates.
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

  - name: fit_usmdb
    description: >-
      One row per life-table row, parameter, cell, yearly total or fit, told apart by part. The
      county model, fitted to each pool.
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
