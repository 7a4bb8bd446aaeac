models:
  - name: public_high_rhats
    description: >-
      One row per R-hat among the highest.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: pool, description: '{{ doc("pool") }}'}
      - {name: series, description: "The series that it belongs to, unless it is the whole pool's."}
      - {name: quantity, description: "Its name and position."}
      - {name: in_words, description: "The same for a reader, without the area."}
      - {name: rhat, description: '{{ doc("rhat") }}'}
      - {name: ess, description: '{{ doc("ess") }}'}
      - {name: trace, description: "Its draws as JSON, if it is drawn."}
      - {name: in_all, description: "How many high R-hats there are in all."}
