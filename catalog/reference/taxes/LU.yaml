# Luxembourg. sources.yaml explains the sources and the layout.
name: Luxembourg
vat_rates:
  standard:
    1992-01-01: {value: 15%, source: commerceguys}
    2015-01-01: {value: 17%, source: commerceguys}
    2023-01-01: {value: 16%, source: commerceguys}
    2024-01-01: {value: 17%, source: commerceguys}
  intermediate:
    1979-02-12: {value: 12%, source: commerceguys}
    2015-01-01: {value: 14%, source: commerceguys}
    2023-01-01: {value: 13%, source: commerceguys}
    2024-01-01: {value: 14%, source: commerceguys}
  reduced:
    1983-07-01: {value: 6%, source: commerceguys}
    2015-01-01: {value: 8%, source: commerceguys}
    2023-01-01: {value: 7%, source: commerceguys}
    2024-01-01: {value: 8%, source: commerceguys}
  super_reduced:
    1983-07-01: {value: 3%, source: commerceguys}
excises:
  beer:
    specific:
      2018: {value: 1.98, unit: EUR/hl per % vol, source: oecd_2018}
      2020: {value: 1.98, unit: EUR/hl per % vol, source: oecd_2020}
  cigarettes:
    specific:
      2018: {value: 18.89, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 18.89, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 46.65%, unit: retail price, source: oecd_2018}
      2020: {value: 46.65%, unit: retail price, source: oecd_2020}
    price:
      2016: {value: 260, unit: EUR/1000 pieces, source: oecd_2018}
  cigars:
    specific:
      2018: {value: 0, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 0, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 10%, unit: retail price, source: oecd_2018}
      2020: {value: 10%, unit: retail price, source: oecd_2020}
  diesel:
    specific:
      2017: {value: 335, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 355, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1023.7, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1109.7, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1534, unit: EUR/1000 l, source: oil_bulletin}
  fine_cut_tobacco:
    specific:
      2018: {value: 15.85, unit: EUR/kg, source: oecd_2018}
      2020: {value: 16.5, unit: EUR/kg, source: oecd_2020}
    ad_valorem:
      2018: {value: 33.15%, unit: retail price, source: oecd_2018}
      2020: {value: 33.15%, unit: retail price, source: oecd_2020}
  heating_oil:
    specific:
      2017: {value: 10, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 10, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 566.6, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 629.3, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 982, unit: EUR/1000 l, source: oil_bulletin}
  petrol:
    specific:
      2017: {value: 462, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 472, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1171.2, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1278.5, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1570, unit: EUR/1000 l, source: oil_bulletin}
  spirits:
    specific:
      2018: {value: 1041.15, unit: EUR/hl pure alcohol, source: oecd_2018}
      2020: {value: 1041.15, unit: EUR/hl pure alcohol, source: oecd_2020}
  wine_sparkling:
    specific:
      2018: {value: 0, unit: EUR/hl, source: oecd_2018}
      2020: {value: 0, unit: EUR/hl, source: oecd_2020}
  wine_still:
    specific:
      2018: {value: 0, unit: EUR/hl, source: oecd_2018}
      2020: {value: 0, unit: EUR/hl, source: oecd_2020}
