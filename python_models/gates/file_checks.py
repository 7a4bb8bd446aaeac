from lifemart.warehouse import file_gate, glue


def model(dbt, session):
    settings = glue.settings(dbt.ref("stg_settings"))
    return file_gate.judge(dbt.ref("diag_file_figures").df(), dbt.ref("raw_files").df(), settings)
