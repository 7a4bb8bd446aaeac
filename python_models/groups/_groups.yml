models:
  - name: grouping_result
    description: >-
      One row per county in the pools that no groups file settles.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: leader, description: "The lowest code in its group."}
      - {name: reason, description: '{{ doc("reason") }}'}

  - name: grouping_suggestions
    description: >-
      One row per small county and neighbour.
    columns:
      - {name: county, description: '{{ doc("county") }}'}
      - {name: neighbor, description: '{{ doc("neighbor") }}'}
      - {name: distance, description: '{{ doc("distance") }}'}
      - {name: rank, description: '{{ doc("suggestion_rank") }}'}
