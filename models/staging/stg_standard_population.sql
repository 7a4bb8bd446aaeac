with chosen as (
    select settings::json -> 'standard_population' as given from {{ ref('stg_settings') }}
)

select
    built_in.standard,
    built_in.age::integer as age,
    built_in.weight::double as weight
from {{ ref('standard_populations') }} as built_in
inner join chosen on built_in.standard = (chosen.given ->> '$')
union all
select
    'own' as standard,
    age::integer as age,
    (given ->> ('$."' || age || '"'))::double as weight
from (select given, unnest(json_keys(given)) as age from chosen)
