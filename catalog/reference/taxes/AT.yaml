# Austria. sources.yaml explains the sources and the layout.
name: Austria
vat_rates:
  standard:
    1995-01-01: {value: 20%, source: commerceguys}
  intermediate:
    2016-01-01: {value: 13%, source: commerceguys}
  reduced:
    1995-01-01: {value: 10%, source: commerceguys}
excises:
  beer:
    specific:
      2018: {value: 5, unit: EUR/hl per % vol, source: oecd_2018}
      2020: {value: 5, unit: EUR/hl per % vol, source: oecd_2020}
  cigarettes:
    specific:
      2018: {value: 58, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 58, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 37.5%, unit: retail price, source: oecd_2018}
      2020: {value: 37.5%, unit: retail price, source: oecd_2020}
    price:
      2016: {value: 238, unit: EUR/1000 pieces, source: oecd_2018}
  cigars:
    specific:
      2018: {value: 0, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 0, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 13%, unit: retail price, source: oecd_2018}
      2020: {value: 13%, unit: retail price, source: oecd_2020}
  diesel:
    specific:
      2017: {value: 410, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 409.64, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 960, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1206.1, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1642, unit: EUR/1000 l, source: oil_bulletin}
  fine_cut_tobacco:
    specific:
      2018: {value: 0, unit: EUR/kg, source: oecd_2018}
      2020: {value: 0, unit: EUR/kg, source: oecd_2020}
    ad_valorem:
      2018: {value: 56%, unit: retail price, source: oecd_2018}
      2020: {value: 56%, unit: retail price, source: oecd_2020}
  heating_oil:
    specific:
      2017: {value: 109, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 109, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 711.6, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 792, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1214, unit: EUR/1000 l, source: oil_bulletin}
  petrol:
    specific:
      2017: {value: 493, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 482, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1190.4, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1223.9, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1595, unit: EUR/1000 l, source: oil_bulletin}
  spirits:
    specific:
      2018: {value: 1200, unit: EUR/hl pure alcohol, source: oecd_2018}
      2020: {value: 1200, unit: EUR/hl pure alcohol, source: oecd_2020}
  wine_sparkling:
    specific:
      2018: {value: 100, unit: EUR/hl, source: oecd_2018}
      2020: {value: 100, unit: EUR/hl, source: oecd_2020}
  wine_still:
    specific:
      2018: {value: 0, unit: EUR/hl, source: oecd_2018}
      2020: {value: 0, unit: EUR/hl, source: oecd_2020}
