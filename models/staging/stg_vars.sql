select
    {{ sql_text(tojson(invocation_args_dict.get('vars', {}), '{"vars": "not JSON"}')) }} as vars,
    {{ sql_text(invocation_args_dict.get('project_dir', '.')) }} as project,
    {{ sql_text(target.path) }} as warehouse
