# Households' spending in Spain in 2020, by ECOICOP, at current prices. Source: INE, annual national
# accounts. It includes tourists' spending, narcotics and banks' margins, which the survey does not.
unit: million
scale: false    # true would scale each code's spending to these totals
spending:
  "01": 98546
  "02": 29551
  "021": 10375
  "022": 12485
  "03": 20522
  "04": 159444
  "042": 94422    # imputed rent, which is left out
  "045": 23998
  "05": 29065
  "06": 29565
  "07": 64440
  "08": 17678
  "09": 35050
  "10": 11055
  "11": 58979
  "12": 68633
# The state's cash receipts, without the Basque Country and Navarre. Model-recalled, and unverified.
revenue: {vat: 63337, excises: 18790}
