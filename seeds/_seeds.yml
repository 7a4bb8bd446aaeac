seeds:
  - name: us_states
    description: One row per state, and the District of Columbia. The codes are the Census Bureau's and NCHS's.
    config:
      column_types: {fips: varchar, nchs: varchar}
    columns:
      - {name: fips, description: Two-digit FIPS code.}
      - {name: postal, description: Two-letter postal code.}
      - {name: name, description: Name.}
      - {name: nchs, description: NCHS's alphabetical code.}

  - name: us_state_components
    description: >-
      One row per component and age. The right singular vectors of the log death rates of US states,
      1959-2017, women and men stacked. Computed from the life tables of the United States Mortality
      DataBase (University of California, Berkeley).
    columns:
      - {name: component, description: '{{ doc("component") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: loading, description: '{{ doc("loading") }}'}

  - name: us_state_moments
    description: >-
      One row per sex and pair of ages. The moments of the same states' log rates, from which
      components for coarser age groups are made. Written by scripts/make_state_moments.py.
    columns:
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: other_age, description: First age of the other group.}
      - {name: mean, description: Mean log rate at age.}
      - {name: covariance, description: Covariance of the log rates at the two ages.}
