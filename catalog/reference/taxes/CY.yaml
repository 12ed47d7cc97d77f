# Cyprus. sources.yaml explains the sources and the layout.
name: Cyprus
vat_rates:
  standard:
    2004-05-01: {value: 15%, source: commerceguys}
    2012-02-29: {value: null, source: commerceguys}
    2012-03-01: {value: 17%, source: commerceguys}
    2013-01-14: {value: 18%, source: commerceguys}
    2014-01-13: {value: 19%, source: commerceguys}
  intermediate:
    2005-08-01: {value: 8%, source: commerceguys}
    2014-01-13: {value: 9%, source: commerceguys}
  reduced:
    2004-05-01: {value: 5%, source: commerceguys}
  super_reduced:
    2023-07-21: {value: 3%, source: recalled}
