models:
  - name: input_checks
    description: >-
      One row per check and scope, as judged by expectations/input.yml.
    columns:
      - {name: check_name, description: '{{ doc("check_name") }}'}
      - {name: scope, description: '{{ doc("scope") }}'}
      - {name: stage, description: '{{ doc("stage") }}'}
      - {name: severity, description: '{{ doc("severity") }}'}
      - {name: detail, description: '{{ doc("detail") }}'}
      - {name: passed, description: '{{ doc("passed") }}'}
      - {name: observed, description: '{{ doc("observed") }}'}
      - {name: threshold, description: '{{ doc("threshold") }}'}
