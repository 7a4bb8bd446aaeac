{{ count_findings(ref('diag_file_faults')) }}
