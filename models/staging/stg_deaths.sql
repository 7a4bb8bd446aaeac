{{ stage_counts(ref('raw_deaths'), 'deaths') }}
