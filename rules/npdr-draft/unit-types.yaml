# yaml-language-server: $schema=../schemas/unit-types.json
table: unit-types
amend:
  - id: solar
    says: A Solar Power Unit is treated as wind is.
    defaults: {weather_driven: true}
