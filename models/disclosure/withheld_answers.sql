-- A figure of a region or a period is shown only if every observed rate that goes into it is shown in its
-- own area's table. It then follows from what is already published, and no subtraction can give more.

with withheld as (
    select
        spans.method,
        spans.place,
        spans.year,
        spans.year_last,
        ages.sex,
        min(ages.youngest) < 5 as of_children,
        bool_or(len(list_filter(ages.rates, lambda age: age >= 15 and age < 60)) > 0) as of_adults,
        max(ages.oldest) >= 65 as of_the_old
    from {{ ref('int_place_spans') }} as spans
    inner join {{ place_members() }} as members on spans.place = members.place
    inner join {{ ref('withheld_ages') }} as ages
        on
            spans.method = ages.method and members.series = ages.series
            and ages.year between spans.year and spans.year_last
    where len(ages.rates) > 0
    group by all
    -- A method whose tables are not summed has no spans.
    union all
    select
        ages.method, ages.series as place, ages.year, windows.last_year as year_last, ages.sex,
        true as of_children, true as of_adults, true as of_the_old
    from {{ ref('withheld_ages') }} as ages
    inner join (select distinct method, first_year, last_year from {{ ref('int_windows') }}) as windows
        on ages.method = windows.method and ages.year = windows.first_year
    anti join {{ ref('int_place_spans') }} as spans on ages.method = spans.method
    where len(ages.rates) > 0
)

select
    withheld.method,
    places.area,
    places.subgroup,
    withheld.year,
    withheld.year_last,
    withheld.sex,
    -- The measures that use none of the withheld rates. All the others are withheld.
    list_filter(
        [if(of_children, null, 'q5_0'), if(of_adults, null, 'q45_15'), if(of_the_old, null, 'e65')],
        lambda measure: measure is not null
    ) as still_shown
from withheld
inner join {{ ref('int_places') }} as places on withheld.place = places.place
