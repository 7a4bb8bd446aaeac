{{ config(materialized='view') }}
-- A file's hash would confirm a guess at its counts.

select files.file, files.kind, files.simulated, if(settings.disclosure_threshold = 0, files.sha256, null) as sha256
from {{ ref('raw_files') }} as files
cross join {{ ref('stg_settings') }} as settings
