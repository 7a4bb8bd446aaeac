{{ config(materialized='view') }}

select
    * replace (
        {% for name in ['standardised_rate', 'chance_of_dying', 'years_lost', 'e0_gain'] %}
            {{ supported(name, name ~ '_lower', name ~ '_upper') }},
        {% endfor %}
        {{ to_digits('deaths') }} as deaths
    )
from ({{ cause_rows(public_cause_answers()) }})
