# What providers call the rows and columns of a table that are no industries. Each entry is a
# pattern for a whole label, in lower case and without its region. The first that fits decides.
final_uses:
  consumption: c    # households, their associations and government together
  households: p3_s14|hfce|c37|c57|cons_h|(final consumption expenditure by )?households
  npish: p3_s15|npish|nps|c38|c58|cons_np|final consumption expenditure by non-profit.*
  government: p3_s13|ggfc|c39|c59|cons_g|(final consumption expenditure by )?(government|public administration)
  investment: p51g|gfcf|c41|c60|i|investment|gross fix(ed)? capital formation
  inventories: p5m|p52|p53|invnt|inven|inv|c42|c61|inventories|changes in (inventories|valuables).*
  purchases_abroad: dpabr|dirp|p33|nonres
  exports: p6(_(b0|d0|u2|u3))?|(total )?exports?|exports. total.*
  discrepancy: disc|discrepancy

primary_inputs:
  product_taxes: d21x31|tls|taxsub|txsp|r99|taxes less subsidies on products.*
  compensation: d1|d11|d12|compensation of employees.*
  production_taxes: d29x39|other net taxes on production
  surplus: b2a3g|b2a3n|p51c|(gross )?operating surplus.*|mixed income.*
  value_added: va|valu|r64|va\+taxsub|value added( at basic prices)?
  adjustments: op_res|op_nres|r61|r62|r63|exp_adj|purr|purnr|intttm|international transport margins

output: out|output|go|r69|c62|p1|tot|total|indout|(total|gross) output|output at basic prices
# Subtotals, and the numbers that R's export of WIOD puts before the values.
skipped: r60|ii_fob|b1g|p2|p2_adj|tfu|tu|ts_bp|rnr|year|total intermediate consumption
# The codes of the European System of Accounts that are a part of another. Beside it they are left
# out. Trade is split both by the EU (B0 and D0) and by the euro area (U2 and U3).
parts:
  p5m: [p52, p53]
  p6: [p6_b0, p6_d0, p6_u2, p6_u3]
  p6_b0: [p6_u2, p6_u3]
  p7: [p7_b0, p7_d0, p7_u2, p7_u3]
  p7_b0: [p7_u2, p7_u3]
  d1: [d11, d12]
  b2a3g: [p51c, b2a3n]
# Words that suggest a total. Its numbers must still add up, and with enough of them no word is needed.
sums: (.*[ _-])?((sub-?)?tota[la]\w*|tot|all|sum|\w*summe|\w*gesamt|suma|somme|ensemble|celkem|razem)([ _:-].*)?

# In emission accounts and bridges.
households: fc_hh|hh|h|households|hogares
all_gases: ghgs?|total.*|all|co2.?e(q.*)?|greenhouse gas.*
totals: total.*|tot|all|p3_s14|hfce|nace_hh|hh_(tra|heat|oth)

# A provider's stressors by gas, and each gas's warming over 100 years, relative to carbon dioxide
# (IPCC, Fifth Assessment Report, table 8.A.1; model-recalled).
gases:
  co2: [co2|carbon dioxide, 1]
  ch4: [ch4|methane, 28]
  n2o: [n2o|nitrous oxide, 265]
  sf6: [sf6, 23500]
  nf3: [nf3(_sf6)?, null]
  hfc: [hfcs?, null]
  pfc: [pfcs?, null]
