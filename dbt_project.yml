name: lifemart
profile: lifemart
require-dbt-version: ">=1.11.0"

model-paths: [models, python_models]
test-paths: [tests/dbt]

# Rendering a comment for each statement takes time, and DuckDB keeps no log to read them in.
query-comment: null

flags:
  send_anonymous_usage_stats: false
  # Otherwise a build would go on with the seeds of an older version.
  skip_nodes_if_on_run_start_fails: true

# Settings go in --vars, or under a `vars:` key here. docs/settings.md lists them.

on-run-start:
  - "{{ load_seeds() }}"

seeds:
  +schema: seeds

models:
  lifemart:
    # No views: a view would change with its inputs even when the build stops at a gate.
    +materialized: table
    raw:
      +schema: raw
    staging:
      +schema: staging
      stg_settings: &labels
        +tags: public
      stg_standard_population: *labels
    intermediate:
      +schema: intermediate
      geography: {int_codes: *labels}
      places: {int_places: *labels}
      subgroups: {int_subgroups: *labels}
    groups:
      +schema: intermediate
    checks:
      +schema: diagnostics
    gates:
      +schema: diagnostics
      input_checks:
        +post-hook: "{{ record_checks(quality_rows(this)) }}"
    fits:
      +schema: fits
      reference_scores: *labels
    outputs:
      +schema: outputs
    disclosure:
      +schema: outputs
    # The exports and the pages read only models with this tag. Those that have it elsewhere hold no counts.
    public:
      +schema: outputs
      +tags: public
    marts:
      # Built and tested here. The model `publish` then copies them all to `marts` in one step.
      +schema: draft
      +contract:
        enforced: true
      county_groups: *labels
      quality_checks:
        +post-hook: "{{ record_checks('from ' ~ this) }}"
