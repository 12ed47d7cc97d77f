# Italy. sources.yaml explains the sources and the layout.
name: Italy
vat_rates:
  standard:
    1997-10-01: {value: 20%, source: kdeldycke}
    2011-09-17: {value: 21%, source: commerceguys}
    2013-10-01: {value: 22%, source: commerceguys}
  reduced:
    1995-02-24: {value: 10%, source: commerceguys}
  second_reduced:
    2016-01-01: {value: 5%, source: ibericode_undated}
  super_reduced:
    1989-01-01: {value: 4%, source: commerceguys}
vat_goods:
  year: 2025
  source: derived
  classes:
    super_reduced: >-
      01111 01113 01116 01141 01142 01145 01151 01152 01153 01154 01161 01162 01163 01171 01172
      01174 0613 09423 09424 0951 0952 1112
    reduced: >-
      01112 01114 01115 01117 01118 0112 0113 01143 01144 01146 01147 01155 01164 01173 01175 01176
      0118 0119 01212 01213 0432 0441 0442 0443 0451 0452 0454 0455 0611 0731 0732 0733 0734 0735
      0933 09421 09422 1111 112
    exempt: >-
      023 041 042 05621 062 063 081 0943 10 122 124 125 126
excises:
  beer:
    specific:
      2018: {value: 7.55, unit: EUR/hl per % vol, source: oecd_2018}
      2020: {value: 7.475, unit: EUR/hl per % vol, source: oecd_2020}
  cigarettes:
    specific:
      2018: {value: 19.3568, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 19.3568, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 59.1%, unit: retail price, source: oecd_2018}
      2020: {value: 59.1%, unit: retail price, source: oecd_2020}
    price:
      2016: {value: 260, unit: EUR/1000 pieces, source: oecd_2018}
  cigars:
    specific:
      2018: {value: 0, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 0, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 23%, unit: retail price, source: oecd_2018}
      2020: {value: 23%, unit: retail price, source: oecd_2020}
  diesel:
    specific:
      2017: {value: 617, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 617.4, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1403, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1479.5, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1795, unit: EUR/1000 l, source: oil_bulletin}
  fine_cut_tobacco:
    specific:
      2018: {value: 0, unit: EUR/kg, source: oecd_2018}
      2020: {value: 0, unit: EUR/kg, source: oecd_2020}
    ad_valorem:
      2018: {value: 58.5%, unit: retail price, source: oecd_2018}
      2020: {value: 58.5%, unit: retail price, source: oecd_2020}
  heating_oil:
    specific:
      2017: {value: 403, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 403, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1187.1, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1306.6, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1557, unit: EUR/1000 l, source: oil_bulletin}
  petrol:
    specific:
      2017: {value: 728, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 728.4, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1536, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1574.3, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1867, unit: EUR/1000 l, source: oil_bulletin}
  spirits:
    specific:
      2018: {value: 1032.52, unit: EUR/hl pure alcohol, source: oecd_2018}
      2020: {value: 1032.52, unit: EUR/hl pure alcohol, source: oecd_2020}
  wine_sparkling:
    specific:
      2018: {value: 0, unit: EUR/hl, source: oecd_2018}
      2020: {value: 0, unit: EUR/hl, source: oecd_2020}
  wine_still:
    specific:
      2018: {value: 0, unit: EUR/hl, source: oecd_2018}
      2020: {value: 0, unit: EUR/hl, source: oecd_2020}
