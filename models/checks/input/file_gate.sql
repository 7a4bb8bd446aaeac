{{ gate('input', ref('file_checks')) }}
