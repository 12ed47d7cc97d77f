# Hungary. sources.yaml explains the sources and the layout.
name: Hungary
vat_rates:
  standard:
    2009-07-01: {value: 25%, source: commerceguys}
    2012-01-01: {value: 27%, source: commerceguys}
  intermediate:
    2009-07-01: {value: 18%, source: commerceguys}
  reduced:
    2004-05-01: {value: 5%, source: commerceguys}
vat_goods:
  year: 2025
  source: euromod_policy
  classes:
    reduced: >-
      01121 01122 01123 01124 01131 01132 01141 01142 01143 01147 0455 061 0732 0733 0951 0952 1111
      112
    intermediate: >-
      01144 01145 01146 01151 01183 01213 01222
    exempt: >-
      023 041 042 062 063 081 0941 0943 10 122 124 125 126
excises:
  beer:
    specific:
      2018: {value: 1620, unit: HUF/hl per % vol, source: oecd_2018}
      2020: {value: 1620, unit: HUF/hl per % vol, source: oecd_2020}
  cigarettes:
    specific:
      2018: {value: 15700, unit: HUF/1000 pieces, source: oecd_2018}
      2020: {value: 20500, unit: HUF/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 25%, unit: retail price, source: oecd_2018}
      2020: {value: 23%, unit: retail price, source: oecd_2020}
    price:
      2016: {value: 57600, unit: HUF/1000 pieces, source: oecd_2018}
  cigars:
    specific:
      2018: {value: 0, unit: HUF/1000 pieces, source: oecd_2018}
      2020: {value: 0, unit: HUF/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 14%, unit: retail price, source: oecd_2018}
      2020: {value: 14%, unit: retail price, source: oecd_2020}
  diesel:
    specific:
      2017: {value: 112588, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 112855, unit: HUF/1000 l, source: oecd_2020}
    price:
      2017: {value: 366532.2, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 399386.1, unit: HUF/1000 l, source: oecd_2020}
      2023: {value: 1619, unit: EUR/1000 l, source: oil_bulletin}
  fine_cut_tobacco:
    specific:
      2018: {value: 14000, unit: HUF/kg, source: oecd_2018}
      2020: {value: 20100, unit: HUF/kg, source: oecd_2020}
    ad_valorem:
      2018: {value: 0%, unit: retail price, source: oecd_2018}
      2020: {value: 0%, unit: retail price, source: oecd_2020}
  heating_oil:
    specific:
      2017: {value: 112588, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 122588, unit: HUF/1000 l, source: oecd_2020}
    price:
      2017: {value: 368523.5, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 426101.5, unit: HUF/1000 l, source: oecd_2020}
      2023: {value: 1619, unit: EUR/1000 l, source: oil_bulletin}
  petrol:
    specific:
      2017: {value: 122674, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 122674, unit: HUF/1000 l, source: oecd_2020}
    price:
      2017: {value: 356443.3, unit: HUF/1000 l, source: oecd_2018}
      2019: {value: 382356, unit: HUF/1000 l, source: oecd_2020}
      2023: {value: 1583, unit: EUR/1000 l, source: oil_bulletin}
  spirits:
    specific:
      2018: {value: 333385, unit: HUF/hl pure alcohol, source: oecd_2018}
      2020: {value: 333385, unit: HUF/hl pure alcohol, source: oecd_2020}
  wine_sparkling:
    specific:
      2018: {value: 16460, unit: HUF/hl, source: oecd_2018}
      2020: {value: 16460, unit: HUF/hl, source: oecd_2020}
  wine_still:
    specific:
      2018: {value: 0, unit: HUF/hl, source: oecd_2018}
      2020: {value: 0, unit: HUF/hl, source: oecd_2020}
