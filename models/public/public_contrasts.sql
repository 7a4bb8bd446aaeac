{{ config(materialized='view') }}

select
    * replace (
        {{ supported('difference') }},
        {{ to_digits('probability_above_zero', of='0.99') }} as probability_above_zero
    )
from ({{ contrast_rows(public_answers()) }})
