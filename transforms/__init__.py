"""The methods. They take tables and arrays, and touch no file.

Start at `model`, whose `simulate` is the only way from a `reform` to households and figures. It
gets each good's price from `prices` and the `shocks`, each household's taxes and welfare from
`households` and `demand`, and their aggregates from `distribution`. `tables` makes a run's tables.

Before the model, `harmonise` repairs surveys, `impute` matches them, and `mrio` solves the
input-output table. Around it, `search`, `uncertainty`, `feedback` and `projection` run it many
times, or on other inputs. `synthetic` invents the demo's surveys.
"""
