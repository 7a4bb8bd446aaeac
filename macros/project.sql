{# Schemas are called marts and staging, not main_marts and main_staging. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or target.schema }}
{%- endmacro %}


{# Any text, as a SQL string. #}
{% macro sql_text(text) -%}
    '{{ text | string | replace("'", "''") }}'
{%- endmacro %}


{# `dbt run` does not load seeds, and must work alone on a new warehouse. #}
{% macro load_seeds() %}
    {% if execute and flags.WHICH == 'run' %}
        {% for seed in graph.nodes.values() if seed.resource_type == 'seed' %}
            create schema if not exists "{{ seed.schema }}";
            create or replace table {{ seed.relation_name }} as
            select * from read_csv(
                {{ sql_text(seed.root_path ~ '/' ~ seed.original_file_path) }},
                header = true
                {%- for column, type in seed.config.column_types.items() -%}
                    {{ ', types = {' if loop.first else ', ' -}}
                    {{ sql_text(column) }}: {{ sql_text(type) }}{{ '}' if loop.last }}
                {%- endfor %}
            );
        {% endfor %}
    {% endif %}
{% endmacro %}


{# Puts the checks that did not pass, and did not stop the build, in dbt's log. #}
{% macro log_warnings(checks) %}
    {% if execute %}
        {% set query %}
            select severity, check_name, detail from {{ checks }}
            where not passed
            order by severity desc, check_name, scope
        {% endset %}
        {% for row in run_query(query) %}
            {% set label = 'Note' if row[0] == 'info' else 'WARNING' %}
            {% do log(label ~ ' (' ~ row[1] ~ '): ' ~ row[2], info=true) %}
        {% endfor %}
    {% endif %}
{% endmacro %}
