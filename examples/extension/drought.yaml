# pip install ./examples/extension
# whopays run examples/extension/drought.yaml
name: A drought
description: The diaries are synthetic, and every parameter is assumed.
synthetic: true

countries:
  XA:
    budget_survey: {format: diary, path: diaries.csv, options: {weeks: 2}}
    taxes:
      vat: {all: 20%, "01": 10%}

behaviour: ces
demand:
  ces: {substitution: 0.5}

scenarios:
  dry_year:
    drought: {harvest_loss: 20%, crop_share: 25%}
  failed_harvest:
    drought: {harvest_loss: 50%, crop_share: 25%}

sweep:
  severity:
    scenario: dry_year
    vary:
      drought: {from: 0%, to: 40%, steps: 5}
