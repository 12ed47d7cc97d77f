# Spain's VAT and excises in 2020, on the codes of INE's budget survey.
#
# VAT rates: 21%, 10% and 4% (since September 2012; commerceguys/tax). The class of each good is
# that of EUROMOD J2.0+ (European Commission, JRC), policy tco_es for 2025, carried over to INE's
# codes by a model. Lines marked "recalled" are model-recalled, with no source seen.
vat:
  all: 21%
  "01": 10%       # food and soft drinks; olive oil and sugary drinks were at 10% in 2020 (recalled)
  "01111": 4%     # rice
  "01112": 4%     # flour (recalled)
  "01113": 4%     # bread
  "01141": 4%     # milk: whole, low-fat, preserved
  "01142": 4%
  "01143": 4%
  "01145": 4%     # cheese
  "01147": 4%     # eggs
  "0116": 4%      # fruit
  "0117": 4%      # vegetables
  "041": 0%       # rent
  "0432": 10%     # repairs to the dwelling
  "0441": 10%     # water
  "0442": 10%     # refuse
  "0443": 10%     # sewerage
  "0611": 4%      # medicines
  "0612": 10%     # other medical products
  "0613": 10%     # therapeutic appliances
  "062": 0%       # doctors and dentists
  "063": 0%       # hospitals
  "073": 10%      # passenger transport
  "0736": 21%     # other transport services
  "081": 0%       # post
  "0941": 0%      # sport
  "09421": 10%    # cinemas, theatres, concerts
  "09422": 10%    # museums
  "0943": 0%      # games of chance (recalled)
  "0951": 4%      # books
  "0952": 4%      # newspapers
  "0953": 4%      # other print
  "10": 0%        # education
  "11": 10%       # restaurants and hotels
  "124": 0%       # social protection
  "125": 0%       # insurance
  "126": 0%       # financial services
  "128": 0%       # INE's own group, taken to be money given away (recalled)

# A price is the survey's unit value, spending over quantity, unless a source is named.
# "OECD" is Consumption Tax Trends 2020.
excises:
  # 958.94 a hectolitre of alcohol (OECD), at an assumed 37.5% by volume.
  "02111": {price: 12.01, specific: 3.596, unit: litre}
  # 9.96 a hectolitre, at 11 to 15 degrees Plato (Ley 38/1992, art. 26). Wine pays none (OECD).
  "02131": {price: 1.369, specific: 0.0996, unit: litre}
  "02132": {price: 2.852, specific: 0.0996, unit: litre}
  # Tobacco (OECD). The price of fine-cut tobacco is assumed.
  "02201": {price: 224.8, specific: 24.7, ad_valorem: 51%, unit: 1000 cigarettes}
  "02202": {ad_valorem: 15.8%}
  "02203": {price: 170, specific: 23.5, ad_valorem: 41.5%, unit: kg}
  # 5.11269632% of the bill before VAT and this tax (recalled), restated as a share of the price
  # at 21% VAT: 0.0511269632 / (1.0511269632 * 1.21). Restate it if you change that VAT rate.
  "0451": {ad_valorem: 4.01985%}
  # Piped gas: 0.65 a GJ (recalled). The price is Eurostat's nrg_pc_202, band 20-199 GJ, 2020.
  "04521": &piped_gas {price: 80.40, specific: 2.34, unit: MWh}
  "04522": *piped_gas
  # Bottled gas: 15 a tonne (recalled).
  "04523": &bottled_gas {price: 1.095, specific: 0.015, unit: kg}
  "04524": *bottled_gas
  # Heating oil, diesel and petrol (recalled; OECD gives 97, 379 and 473 per 1000 litres for 2019).
  "0453": {price: 0.748, specific: 0.09671, unit: litre}
  "07221": {price: 1.080, specific: 0.379, unit: litre}
  "07222": {price: 1.159, specific: 0.47269, unit: litre}

assumptions:
  - >-
    VAT classes are EUROMOD's for 2025, carried over to INE's codes by a model and not checked
    against INE's codebook. The 2020 rates on flour, olive oil, sugary drinks and games of chance
    are model-recalled and unverified.
  - >-
    The 2020 excises on electricity, gas, heating oil, diesel and petrol are model-recalled and
    unverified. The last three agree with the OECD's figures for 2019.
  - >-
    Assumed: spirits have 37.5% alcohol, and fine-cut tobacco costs 170 euros a kilogram. Other
    prices are the survey's unit values, and Eurostat's for piped gas.
  - >-
    Exempt goods count as zero-rated, so VAT on their inputs is missing. Minimum excises, and the
    taxes on car registration and insurance premiums, are left out.
  - >-
    The Canary Islands, Ceuta and Melilla are outside Spanish VAT, but their households are taxed
    here as on the mainland.
  - >-
    Spending is that of 2020, the pandemic year, with little transport, leisure and eating out.
    Incomes are those of 2018, and are not uprated.
