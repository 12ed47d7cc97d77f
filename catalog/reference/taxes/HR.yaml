# Croatia. sources.yaml explains the sources and the layout.
name: Croatia
vat_rates:
  standard:
    2009-08-01: {value: 23%, source: kdeldycke}
    2012-03-01: {value: 25%, source: kdeldycke}
    2013-07-01: {value: 25%, source: commerceguys}
  reduced:
    2006-01-01: {value: 10%, source: recalled}
    2013-07-01: {value: 10%, source: commerceguys}
    2014-01-01: {value: 13%, source: commerceguys}
  second_reduced:
    2013-01-01: {value: 5%, source: recalled}
    2014-01-01: {value: 5%, source: commerceguys}
