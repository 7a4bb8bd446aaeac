models:
  - name: exports
    description: >-
      One row per file in the draft of the exports.
    columns:
      - {name: file, description: "Name of the file."}
      - {name: bytes, description: "Its size."}

  - name: input_report
    description: >-
      One row. Writes the report if the input gate is about to stop the build.
    columns:
      - {name: stopped, description: '{{ doc("stopped") }}'}

  - name: publish
    description: >-
      One row. Puts the marts, the exports and the report in place together.
    columns:
      - {name: build, description: '{{ doc("build") }}'}

  - name: report
    description: >-
      One row. Drafts the report.
    columns:
      - {name: stopped, description: '{{ doc("stopped") }}'}

  - name: stand_in_e0
    description: >-
      One row per direct table whose e0 hardly depends on its small counts, with stand-ins for them.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: series, description: '{{ doc("series") }}'}
      - {name: year, description: '{{ doc("year") }}'}
      - {name: sex, description: '{{ doc("sex") }}'}
      - {name: e0, description: "Life expectancy at birth, from the stand-ins."}
      - {name: e0_lower, description: '{{ doc("lower") }}'}
      - {name: e0_upper, description: '{{ doc("upper") }}'}
      - {name: steps, description: "How many values e0 could take, over all values of the small counts."}

  - name: results_page
    description: >-
      One row. Drafts the page of results.
    columns:
      - {name: characters, description: "Its length."}
