SELECT
    prices.scenario, country, budgets.grouping, level,
    sum(budget_share * price_change ORDER BY coicop) AS inflation,
    any_value(sample) AS sample
FROM group_budgets AS budgets
JOIN prices USING (country, coicop)
GROUP BY ALL
ORDER BY ALL
