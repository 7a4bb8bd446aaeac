-- depends_on: {{ ref('output_gate') }}

{{ combined_table_rows(by_subgroup=false) }}
