{{ spread_unknown_ages(ref('int_series_cells'), ref('int_unknown_ages')) }}
