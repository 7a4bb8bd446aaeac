{{ config(materialized='view') }}

select
    * replace (
        {% for name in ['bias', 'rmse', 'coverage', 'width', 'log_score'] %}
            {{ to_digits(name, 3) }} as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    )
from {{ ref('diag_validation') }}
