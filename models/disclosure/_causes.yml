models:
  - name: public_causes
    description: >-
      One row per row of causes that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: area, description: '{{ doc("any_area") }}'}
      - {name: subgroup, description: '{{ doc("subgroup") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: year_last, description: '{{ doc("year_last") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: cause, description: '{{ doc("cause") }}'}
      - {name: cause_code, description: '{{ doc("cause_code") }}'}
      - {name: level, description: '{{ doc("level") }}'}
      - {name: area_name, description: '{{ doc("place_name") }}'}
      - {name: is_period, description: '{{ doc("is_period") }}'}
      - {name: deaths, description: "Its share of the deaths, observed or modelled."}
      - {name: standardised_rate, description: "Deaths of this cause per 100,000 in the standard population."}
      - {name: standardised_rate_lower, description: '{{ doc("lower") }}'}
      - {name: standardised_rate_upper, description: '{{ doc("upper") }}'}
      - {name: chance_of_dying, description: "A newborn's chance of dying of this cause."}
      - {name: chance_of_dying_lower, description: '{{ doc("lower") }}'}
      - {name: chance_of_dying_upper, description: '{{ doc("upper") }}'}
      - {name: years_lost, description: "Years of life lost before 75, per 100,000 in the standard population."}
      - {name: years_lost_lower, description: '{{ doc("lower") }}'}
      - {name: years_lost_upper, description: '{{ doc("upper") }}'}
      - {name: e0_gain, description: "The years that e0 would gain without this cause."}
      - {name: e0_gain_lower, description: '{{ doc("lower") }}'}
      - {name: e0_gain_upper, description: '{{ doc("upper") }}'}
      - {name: flag, description: '{{ doc("missing_flag") }}'}

  - name: public_cause_decomposition
    description: >-
      One row per row of cause_decomposition that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: contrast, description: '{{ doc("contrast") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: cause, description: '{{ doc("cause") }}'}
      - {name: n, description: '{{ doc("n") }}'}
      - {name: years, description: '{{ doc("years_of_cause") }}'}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}

  - name: public_cause_contrasts
    description: >-
      One row per row of cause_contrasts that may be shown.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: contrast, description: '{{ doc("contrast") }}'}
      - {name: cause, description: '{{ doc("cause") }}'}
      - {name: years, description: '{{ doc("years_of_cause") }}'}
      - {name: lower, description: '{{ doc("lower") }}'}
      - {name: upper, description: '{{ doc("upper") }}'}
