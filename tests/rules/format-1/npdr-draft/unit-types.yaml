# yaml-language-server: $schema=../schemas/unit-types.json
table: unit-types
rows:
  - id: solar
    says: A Solar Power Unit is treated as wind is.
    cites: Appendix O, paragraph 37(e)
    unit_type: solar
    defaults: {controllable: true, priority_dispatch: true, weather_driven: true}
