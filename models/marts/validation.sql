-- depends_on: {{ ref('output_gate') }}

select * from {{ ref('diag_validation') }}
order by test desc, size asc, method asc
