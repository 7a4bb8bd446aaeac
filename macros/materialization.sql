{# dbt's own `table` builds under another name, renames twice and drops, in a dozen statements that
   take longer than most models. DuckDB replaces a table in one, which fails or succeeds whole. #}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set is_sql = model.language == 'sql' %}
    {% set extras = ['indexes', 'grants', 'persist_docs', 'sql_header', 'sorted_by'] %}
    {# A user's contract may have foreign keys, which need dbt's care. The marts have none. #}
    {% set has_contract = model.config.contract.enforced %}
    {% if is_sql and (has_contract and this.schema != 'draft' or extras | select('in', model.unrendered_config) | list) %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% endif %}

    {% set existing, table = load_cached_relation(this), this.incorporate(type='table') %}
    {{ run_and_commit(pre_hooks) if pre_hooks }}
    {% if existing and not (is_sql and existing.is_table) %}
        {% do adapter.execute('drop ' ~ existing.type ~ ' if exists ' ~ existing) %}
        {% do adapter.cache_dropped(existing) %}
    {% endif %}
    {% call statement('main', auto_begin=false, language=model.language) -%}
        {% if is_sql and has_contract -%}
            {{ get_assert_columns_equivalent(compiled_code) }}
            begin;
            create or replace table {{ table }} {{ get_table_columns_and_constraints() }};
            insert into {{ table }} by name (
                {{ compiled_code }}
            );
            commit
        {%- elif is_sql -%}
            create or replace table {{ table }} as (
                {{ compiled_code }}
            )
        {%- else -%}
            {{ py_write_table(false, table, compiled_code, table_options='') }}
        {%- endif %}
    {%- endcall %}
    {{ run_and_commit(post_hooks) if post_hooks }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{% macro run_and_commit(hooks) %}
    {% call statement('begin') %} select 1 {% endcall %}
    {% for hook in hooks %}
        {% set sql = render(hook.sql) | trim %}
        {% do adapter.execute(sql) if sql %}
    {% endfor %}
    {% do adapter.commit() %}
{% endmacro %}


{# As with tables, one statement does the work of the dozen in dbt's own `view`. #}
{% materialization view, adapter='duckdb' %}
    {% set extras = ['grants', 'persist_docs', 'sql_header'] | select('in', model.unrendered_config) | list %}
    {% if extras or pre_hooks or post_hooks %}
        {{ return(dbt.materialization_view_duckdb()) }}
    {% endif %}

    {% set existing, view = load_cached_relation(this), this.incorporate(type='view') %}
    {% if model.config.contract.enforced %}
        {% do get_assert_columns_equivalent(compiled_code) %}
    {% endif %}
    {% if existing and not existing.is_view %}
        {% do adapter.execute('drop ' ~ existing.type ~ ' if exists ' ~ existing) %}
        {% do adapter.cache_dropped(existing) %}
    {% endif %}
    {% call statement('main', auto_begin=false) -%}
        create or replace view {{ view }} as (
            {{ compiled_code }}
        )
    {%- endcall %}
    {{ return({'relations': [view]}) }}
{% endmaterialization %}
