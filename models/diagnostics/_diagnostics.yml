models:
  - name: diag_absent_rows
    description: >-
      One row per deaths file that has no small count, and does not say what its absent rows mean.
    columns:
      - {name: file, description: '{{ doc("file") }}'}
      - {name: least_count, description: "Its smallest count."}
      - {name: absent_rows, description: "Rows that a full grid has and it lacks."}
      - {name: absent_share, description: "Their share of the full grid."}

  - name: diag_area_faults
    description: >-
      One row per finding about groups, the areas file, or the size of an area.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_cell_faults
    description: >-
      One row per finding about the grid: deaths without population, and holes in either.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_choices
    description: >-
      One row per choice that the build made: years, files or methods left out, and ages or sexes
      summed.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_code_faults
    description: >-
      One row per finding about codes, grouping, births or infants.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_death_ledger
    description: >-
      One row per step of the preparation, with the deaths that reach or leave by it.
    columns:
      - {name: step, description: "Its number."}
      - {name: name, description: "What is counted."}
      - {name: deaths, description: '{{ doc("deaths") }}'}

  - name: diag_file_faults
    description: >-
      One row per finding about a file, or a row that cannot be read.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_input_figures
    description: >-
      One row per check and scope with a figure for the input suite to judge.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: observed, description: '{{ doc("observed") }}'}
      - {name: detail, description: '{{ doc("detail") }}'}

  - name: diag_row_faults
    description: >-
      One row per finding about rows that can be read: negative, repeated or overlapping.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: message, description: '{{ doc("message") }}'}

  - name: diag_unknown_ages
    description: >-
      One row per area, period and sex, with its deaths of unknown age.
    columns:
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: area, description: '{{ doc("area") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: unknown, description: "Deaths of unknown age."}
      - {name: deaths, description: "All deaths."}
      - {name: place, description: '{{ doc("place") }}'}

  - name: input_gate
    description: >-
      One row, or an error that stops the build. Every fit depends on it.
    columns:
      - {name: passed, description: "Always true."}
