-- A good contributes its price change, times its share of the group's baseline budget, to that
-- group's inflation. Tables 2 and 5 of the PRICES paper show such contributions.
SELECT
    prices.scenario,
    country,
    group_budgets.grouping,
    level,
    coicop,
    budget_share,
    price_change,
    budget_share * price_change AS contribution
FROM group_budgets
JOIN prices USING (country, coicop)
ORDER BY ALL
