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
