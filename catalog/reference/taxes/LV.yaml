# Latvia. sources.yaml explains the sources and the layout.
name: Latvia
vat_rates:
  standard:
    2009-01-01: {value: 21%, source: commerceguys}
    2011-01-01: {value: 22%, source: commerceguys}
    2012-07-01: {value: 21%, source: commerceguys}
  reduced:
    2009-01-01: {value: 10%, source: commerceguys}
    2011-01-01: {value: 12%, source: commerceguys}
  second_reduced:
    2018-01-01: {value: 5%, source: commerceguys}
excises:
  beer:
    specific:
      2018: {value: 4.5, unit: EUR/hl per % vol, source: oecd_2018}
      2020: {value: 7.4, unit: EUR/hl per % vol, source: oecd_2020}
  cigarettes:
    specific:
      2018: {value: 67, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 78.7, unit: EUR/1000 pieces, source: oecd_2020}
    ad_valorem:
      2018: {value: 20%, unit: retail price, source: oecd_2018}
      2020: {value: 20%, unit: retail price, source: oecd_2020}
    price:
      2016: {value: 150, unit: EUR/1000 pieces, source: oecd_2018}
  cigars:
    specific:
      2018: {value: 73, unit: EUR/1000 pieces, source: oecd_2018}
      2020: {value: 95.2, unit: EUR/1000 pieces, source: oecd_2020}
  diesel:
    specific:
      2017: {value: 341, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 414, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1063.6, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1235.4, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1595, unit: EUR/1000 l, source: oil_bulletin}
  fine_cut_tobacco:
    specific:
      2018: {value: 66, unit: EUR/kg, source: oecd_2018}
      2020: {value: 75, unit: EUR/kg, source: oecd_2020}
  heating_oil:
    specific:
      2017: {value: 57, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 57, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 723.6, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 803.4, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1138, unit: EUR/1000 l, source: oil_bulletin}
  petrol:
    specific:
      2017: {value: 436, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 509, unit: EUR/1000 l, source: oecd_2020}
    price:
      2017: {value: 1161.6, unit: EUR/1000 l, source: oecd_2018}
      2019: {value: 1285, unit: EUR/1000 l, source: oecd_2020}
      2023: {value: 1642, unit: EUR/1000 l, source: oil_bulletin}
  spirits:
    specific:
      2018: {value: 1450, unit: EUR/hl pure alcohol, source: oecd_2018}
      2020: {value: 1564, unit: EUR/hl pure alcohol, source: oecd_2020}
  wine_sparkling:
    specific:
      2018: {value: 78, unit: EUR/hl, source: oecd_2018}
      2020: {value: 101, unit: EUR/hl, source: oecd_2020}
  wine_still:
    specific:
      2018: {value: 78, unit: EUR/hl, source: oecd_2018}
      2020: {value: 101, unit: EUR/hl, source: oecd_2020}
