models:
  - name: exports
    description: >-
      One row per file written to the exports folder.
    columns:
      - {name: file, description: "Name of the file."}
      - {name: bytes, description: "Its size."}
