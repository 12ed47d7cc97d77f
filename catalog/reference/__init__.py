"""The reference data that come with whopays, and the code that looks things up in them.

- Goods: `codes` parses COICOP codes, `classifications` links COICOP's editions, and `categories`
  has the broad categories of spending that matching uses.
- Taxes: `tax_systems` builds a country's taxes for one year, and `units` converts excises' units.
- Time: `periods` parses years, quarters and months, and `hicp` has the euro area's prices.
- Input-output tables: `regions`, `sectors` and `nace` say what their labels mean.

The figures themselves are in YAML files beside these modules, which `data` reads.
"""
