# Romania. sources.yaml explains the sources and the layout.
name: Romania
vat_rates:
  standard:
    2007-01-01: {value: 19%, source: commerceguys}
    2010-07-01: {value: 24%, source: commerceguys}
    2016-01-01: {value: 20%, source: commerceguys}
    2017-01-01: {value: 19%, source: commerceguys}
    2025-08-01: {value: 21%, source: commerceguys}
  reduced:
    2008-12-01: {value: 9%, source: commerceguys}
    2025-08-01: {value: 11%, source: commerceguys}
  second_reduced:
    2008-12-01: {value: 5%, source: commerceguys}
    2025-08-01: {value: null, source: commerceguys}
