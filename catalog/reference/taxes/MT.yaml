# Malta. sources.yaml explains the sources and the layout.
name: Malta
vat_rates:
  standard:
    2004-05-01: {value: 18%, source: commerceguys}
  intermediate:
    2011-01-01: {value: 7%, source: commerceguys}
  parking:
    2024-01-01: {value: 12%, source: recalled}
  reduced:
    2004-05-01: {value: 5%, source: commerceguys}
