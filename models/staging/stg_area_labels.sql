with labels as (
    select file, area as label, county_codes from {{ ref('raw_deaths') }}
    union
    select file, area as label, county_codes from {{ ref('raw_population') }}
    union
    select file, area as label, false as county_codes from {{ ref('raw_groups') }}
    union
    select file, "group" as label, false as county_codes from {{ ref('raw_groups') }}
    union
    select file, area as label, false as county_codes from {{ ref('raw_areas') }}
),

-- A spreadsheet may have written 01001 as 1001.0, 1,001, '01001 or ="01001".
undressed as (
    select
        file,
        label,
        bool_or(county_codes) as county_codes,
        regexp_replace(label, '^(?:=?"|'')?(\d+)(?:[.,]0{1,2})?"?$', '\1') as digits,
        nfc_normalize(regexp_replace(digits, '^(\d{1,2})[, \p{Z}](\d{3})$', '\1\2')) as text
    from labels
    where label != ''
    group by file, label
),

evidence as (
    select
        bool_or(county_codes or regexp_full_match(text, '\d{5}')) as codes_have_five_digits,
        list(distinct text) filter (where regexp_full_match(text, '0\d+')) as with_zero
    from undressed
),

padded as (
    select
        undressed.file,
        undressed.label,
        if(
            (regexp_full_match(undressed.text, '\d{4}') and evidence.codes_have_five_digits)
            or list_contains(evidence.with_zero, '0' || undressed.text),
            '0' || undressed.text,
            undressed.text
        ) as code
    from undressed
    cross join evidence
)

select
    file,
    label,
    code,
    -- A total is one only beside its parts: 06000 is California, but 11000 is all of Berlin.
    ({{ means_total(plain_label('code')) }} and count(*) over (partition by file) > 1)
    or (
        regexp_full_match(code, '\d\d000')
        and count(distinct code) over (partition by file, left(code, 2)) > 1
    )
    or (code = '00000' and count(*) over (partition by file) > 1) as is_total
from padded
