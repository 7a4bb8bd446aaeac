{{ stage_counts(ref('raw_population'), 'population') }}
