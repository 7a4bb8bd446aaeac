with listed as (
    select
        raw.*,
        codes.code,
        marks.decimal_mark as mark,
        {{ read_number('raw.land_km2', 'marks.decimal_mark') }} as land,
        {{ read_number('raw.agriculture_share', 'marks.decimal_mark') }} as share
    from {{ ref('raw_areas') }} as raw
    left join {{ ref('stg_area_labels') }} as codes on raw.file = codes.file and raw.area = codes.label
    left join {{ ref('stg_decimal_marks') }} as marks on raw.file = marks.file
)

select
    file,
    line,
    code,
    nullif(name, '') as name,
    nullif(level1, '') as level1,
    list_filter(string_split(concat(listed.level1, chr(9), lower_levels), chr(9)), lambda part: part != '')
        as ancestors,
    nullif(zone, '') as zone,
    land as land_km2,
    share as agriculture_share,
    case
        when problem is not null then problem
        when code is null then 'the area is empty. Give every row its area.'
        when land is null and not {{ means_missing('listed.land_km2') }}
            then {{ number_problem('land_km2', 'listed.land_km2', 'mark') }}
        when share is null and not {{ means_missing('listed.agriculture_share') }}
            then {{ number_problem('agriculture_share', 'listed.agriculture_share', 'mark') }}
        when land <= 0 then 'land_km2 is ' || listed.land_km2 || '. Expected more than 0, or nothing.'
        when share not between 0 and 1
            then 'agriculture_share is ' || listed.agriculture_share || '. Expected a share from 0 to 1.'
    end as problem
from listed
