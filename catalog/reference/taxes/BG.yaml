# Bulgaria. sources.yaml explains the sources and the layout.
name: Bulgaria
vat_rates:
  standard:
    2007-01-01: {value: 20%, source: commerceguys}
  reduced:
    2007-01-01: {value: 7%, source: commerceguys}
    2011-04-01: {value: 9%, source: commerceguys}
