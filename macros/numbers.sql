{# Whether a number is well formed if `mark` is its decimal mark. The other mark, a space or an
   apostrophe may then group its thousands. #}
{% macro fits_decimal_mark(text, mark) -%}
    {%- set grouping = "[" ~ ("," if mark == "." else ".") ~ " \\p{Z}''’]" -%}
    regexp_full_match(
        {{ text }},
        '[-+]?((\d+|[1-9]\d{0,2}({{ grouping }}\d{3})+)([{{ mark }}]\d*)?|[{{ mark }}]\d+)([eE][-+]?\d+)?'
    )
{%- endmacro %}


{# The number in a cell, or null. Where the file's decimal mark is null, a number that could be
   read in two ways is null too. #}
{% macro read_number(text, mark) -%}
    case
        when regexp_full_match({{ text }}, '\d+') then try_cast({{ text }} as double)
        when {{ mark }} = '.' and {{ fits_decimal_mark(text, '.') }}
            then try_cast(regexp_replace({{ text }}, '[^-+\d.eE]', '', 'g') as double)
        when {{ mark }} = ',' and {{ fits_decimal_mark(text, ',') }}
            then try_cast(replace(regexp_replace({{ text }}, '[^-+\d,eE]', '', 'g'), ',', '.') as double)
        when {{ mark }} is null and not regexp_matches({{ text }}, '[.,]') and {{ fits_decimal_mark(text, '.') }}
            then try_cast(regexp_replace({{ text }}, '[^-+\deE]', '', 'g') as double)
    end
{%- endmacro %}


{# Whether a cell says that its value is not known. #}
{% macro means_missing(text) -%}
    lower({{ text }}) in ('', '.', '..', '...', ':', 'na', 'n/a', '#n/a', 'nan', 'null', 'missing', 'not applicable', 'not available')
{%- endmacro %}


{# Why a cell gave no number. #}
{% macro number_problem(field, text, mark) -%}
    concat(
        '{{ field }} is "', left({{ text }}, 40), '"',
        case
            when not ({{ fits_decimal_mark(text, '.') }} or {{ fits_decimal_mark(text, ',') }})
                then '. Expected a number.'
            when {{ mark }} is null
                then ', which may have decimals or thousands. Set decimal_mark to "." or ",".'
            else ', but the decimal mark in this file is "' || {{ mark }} || '". Write its numbers one way.'
        end
    )
{%- endmacro %}


{# About the lowest death rates of any country. They give the fewest deaths that a population
   could be expected to have, against which absent rows are judged. #}
{% macro lowest_rate(age='age', age_end='age_end') -%}
    case
        when {{ age }} = 0 then 0.00007 + 0.002 / least({{ age_end }}, 80)
        when {{ age }} < 15 then 0.00007
        else 0.0001 + 0.000012 * exp(0.1 * least({{ age }}, 100))
    end
{%- endmacro %}


{# A sum that is missing if any of its terms is. #}
{% macro sum_if_complete(column) -%}
    if(bool_or({{ column }} is null), null, fsum({{ column }}))
{%- endmacro %}
