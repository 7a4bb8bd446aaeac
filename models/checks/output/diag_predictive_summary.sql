{{ predictive_summary(ref('diag_predictive_cells')) }}
