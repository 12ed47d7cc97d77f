-- At each group's baseline basket, as in PRICES, Tables 2 and 5.
SELECT
    prices.scenario, country, budgets.grouping, level, coicop, budget_share, price_change,
    budget_share * price_change AS contribution
FROM group_budgets AS budgets
JOIN prices USING (country, coicop)
ORDER BY ALL
