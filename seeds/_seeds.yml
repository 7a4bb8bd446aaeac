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

  - name: us_counties
    description: >-
      One row per county code in use since 1980. Made from Census Bureau boundaries by
      scripts/make_us_geography.py.
    config:
      column_types: {code: varchar}
    columns:
      - {name: code, description: Five-digit FIPS code.}
      - {name: name, description: '{{ doc("name") }}'}
      - {name: land_km2, description: '{{ doc("land_km2") }}'}

  - name: us_minor_counties
    description: >-
      One row per county that a pool may lack and still cover its state: the smallest, which
      together hold under 1% of the state's people. Made from the Census Bureau's estimates for
      2018 by scripts/make_us_minor_counties.py.
    config:
      column_types: {code: varchar}
    columns:
      - {name: code, description: Five-digit FIPS code.}

  - name: us_adjacency
    description: >-
      One row per pair of counties of one state that touch on land, lower code first. Made by the
      same script. A retired code has the neighbours of what it became.
    config:
      column_types: {code: varchar, neighbor: varchar}
    columns:
      - {name: code, description: Five-digit FIPS code.}
      - {name: neighbor, description: '{{ doc("neighbor") }}'}
      - {name: is_rook, description: '{{ doc("is_rook") }}'}

  - name: us_county_changes
    description: >-
      One row per old and new code in each rename, merger and split of US counties since 1980, and in
      one earlier merger whose code lingers in records. Land that moved with hardly any people is
      not listed. A transfer left both codes alone: it is warned of, and joins nothing.
    config:
      column_types: {old_code: varchar, new_code: varchar}
    columns:
      - {name: change, description: Name of the change.}
      - {name: year, description: The year it took effect.}
      - {name: old_code, description: Code that gave up land or its name.}
      - {name: new_code, description: Code that took it.}
      - {name: kind, description: "rename, merger, split or transfer."}
      - {name: retires_old, description: Whether the old code went out of use.}
      - {name: creates_new, description: Whether the new code came into use.}

  - name: seer_codes
    description: >-
      One row per code of SEER's own and county that it covers, in the population files of the
      National Cancer Institute's SEER program.
    config:
      column_types: {code: varchar, county: varchar}
    columns:
      - {name: code, description: SEER's code.}
      - {name: county, description: Five-digit FIPS code; null for every county of the state.}

  - name: nchs_layouts
    description: One row per kind of NCHS record, run of years and field.
    columns:
      - {name: records, description: deaths or births.}
      - {name: year_from, description: '{{ doc("year_from") }}'}
      - {name: year_to, description: '{{ doc("year_to") }}'}
      - {name: field, description: Name of the field. Places are those of residence.}
      - {name: start, description: "Its first position, counted from 1."}
      - {name: width, description: Its length.}

  - name: nchs_age_units
    description: One row per run of years and unit of NCHS's detailed age at death.
    config:
      column_types: {code: varchar}
    columns:
      - {name: year_from, description: '{{ doc("year_from") }}'}
      - {name: year_to, description: '{{ doc("year_to") }}'}
      - {name: code, description: The unit's digit.}
      - {name: unit, description: Its name.}
      - {name: added_years, description: Years to add to the value.}
      - {name: days, description: "Length of the unit in days, for infants."}
      - {name: least, description: The least value.}
      - {name: most, description: The greatest value.}

  - name: us_outlines
    description: One row per county of 2016, with its outline for the report's maps. Made by the same script.
    config:
      column_types: {code: varchar}
    columns:
      - {name: code, description: Five-digit FIPS code.}
      - {name: path, description: "SVG path in Albers' projection, in half kilometres."}

  - name: us_state_sizes
    description: >-
      One row per state. The spread of its counties' populations in 2018, from the Census Bureau's
      estimates, for simulating a nation.
    config:
      column_types: {fips: varchar}
    columns:
      - {name: fips, description: "Two-digit FIPS code."}
      - {name: counties, description: "Number of counties."}
      - {name: log_mean, description: "Mean of the log populations."}
      - {name: log_sd, description: "Their standard deviation."}

  - name: logquad_coefficients
    description: >-
      One row per sex and age. Table 3 of Wilmoth, Zureick, Canudas-Romo, Inoue and Sawyer, A
      flexible two-dimensional mortality model for use in indirect estimation, Population Studies
      (2011). The rows for both sexes are fitted to the same tables by
      scripts/make_model_table_seeds.py.
    columns:
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: a, description: "Intercept of the log rate."}
      - {name: b, description: "Coefficient of h."}
      - {name: c, description: "Coefficient of h squared."}
      - {name: v, description: "Coefficient of k."}

  - name: clark_sharrow_ages
    description: >-
      One row per sex and age. Tables 8 and 10-13 of Clark and Sharrow, Contemporary Model Life
      Tables for Developed Countries (2011).
    columns:
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: v1, description: "Score vector 1."}
      - {name: v2, description: "Score vector 2."}
      - {name: v3, description: "Score vector 3."}
      - {name: v4, description: "Score vector 4."}
      - {name: above1, description: "Deviation above the median, in family 1."}
      - {name: above2, description: "Deviation above the median, in family 2."}
      - {name: above3, description: "Deviation above the median, in family 3."}
      - {name: above4, description: "Deviation above the median, in family 4."}
      - {name: above5, description: "Deviation above the median, in family 5."}
      - {name: above_all, description: "Deviation above the median, in all tables."}
      - {name: below1, description: "Deviation below the median, in family 1."}
      - {name: below2, description: "Deviation below the median, in family 2."}
      - {name: below3, description: "Deviation below the median, in family 3."}
      - {name: below4, description: "Deviation below the median, in family 4."}
      - {name: below5, description: "Deviation below the median, in family 5."}
      - {name: below_all, description: "Deviation below the median, in all tables."}

  - name: clark_sharrow_families
    description: >-
      One row per family. Table 9 of the same paper.
    columns:
      - {name: family, description: "Its number."}
      - {name: intercept, description: "Median intercept."}
      - {name: b1, description: "Median slope on score vector 1."}
      - {name: b2, description: "Median slope on score vector 2."}
      - {name: b3, description: "Median slope on score vector 3."}
      - {name: b4, description: "Median slope on score vector 4."}

  - name: clark_sharrow_discriminants
    description: >-
      One row per sex, family and pair of indicators. Written by scripts/make_model_table_seeds.py,
      from life tables of the Human Mortality Database.
    columns:
      - {name: family, description: "Its number."}
      - {name: indicator, description: "An indicator."}
      - {name: other_indicator, description: "The other."}
      - {name: share, description: "The family's share of the tables."}
      - {name: mean, description: "Mean of the indicator's logarithm."}
      - {name: covariance, description: "Covariance of the two logarithms."}
      - {name: sex, description: '{{ doc("sex") }}'}

  - name: modified_logit_coefficients
    description: >-
      One row per sex, constant and age. The modified logit system of Murray and others (2003),
      re-estimated by scripts/make_model_table_seeds.py on life tables of the Human Mortality Database.
    columns:
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: name, description: "standard, g, t, open_ratio, or a constant of the side model."}
      - {name: age, description: "Exact age, for standard, g and t; else null."}
      - {name: estimate, description: "Its value."}

  - name: model_table_errors
    description: >-
      One row per method, sex, kind of input and level. Written by
      scripts/make_model_table_seeds.py, from life tables of the Human Mortality Database.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: given, description: "The indicators that the model was given."}
      - {name: level, description: "A probability."}
      - {name: error, description: "That quantile of the true e0 less the model's."}
      - {name: rmse, description: "Root mean square of those errors."}

  - name: vocabulary
    description: >-
      One row per phrase and meaning, by which the readers understand headers and labels. The phrases are
      model-labelled. Case, accents and punctuation are ignored, and a phrase that several languages share
      is listed once.
    config:
      column_types: {concept: varchar, language: varchar, phrase: varchar}
    columns:
      - {name: concept, description: "What the phrase means, such as female, over or deaths."}
      - {name: language, description: "A two-letter code, or sdmx for the publishers' own codes."}
      - {name: phrase, description: "One or more words."}

  - name: standard_populations
    description: >-
      One row per standard population and age group. The US standard of 2000 and the WHO's are
      as SEER publishes them, and the European one of 2013 as in Public Health England's
      PHEindicatormethods.
    columns:
      - {name: standard, description: "us2000, esp2013 or who."}
      - {name: age, description: '{{ doc("age") }}'}
      - {name: weight, description: "People in the group."}

  - name: cause_lists
    description: >-
      One row per built-in list and range of ICD codes. Where ranges overlap, the narrowest holds.
      The 113 causes, their ICD-10 ranges and the chapters are NCHS's. The ICD-9 ranges of the 113
      are from bjb40/cause_death, and only roughly checked. The short list's groups, and which
      chapter of ICD-9 became which of ICD-10, are model-labelled. scripts/make_cause_lists.py
      makes it.
    config:
      column_types: {first: varchar, last: varchar, cause_code: varchar}
    columns:
      - {name: list, description: "short, nchs_113 or icd_chapters; or short_by_intent, which stands in for short where overdoses cannot be set apart."}
      - {name: first, description: "The first code, in four characters with no dot."}
      - {name: last, description: "The last code."}
      - {name: cause, description: '{{ doc("cause") }}'}
      - {name: cause_code, description: '{{ doc("cause_code") }}'}

  - name: wonder_causes
    description: >-
      One row per code of CDC WONDER's list of 113 causes, subtotals included.
    columns:
      - {name: code, description: "Such as GR113-027."}
      - {name: icd10, description: "Its codes and ranges of ICD-10."}
      - {name: is_subtotal, description: "Whether it is the sum of other causes of the list."}
