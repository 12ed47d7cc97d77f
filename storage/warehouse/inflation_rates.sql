-- A group's inflation is the rise in the cost of its baseline basket, which is a Laspeyres index.
SELECT
    prices.scenario,
    country,
    group_budgets.grouping,
    level,
    -- The goods are added in a fixed order, so that every reading gives the same last digit.
    sum(budget_share * price_change ORDER BY coicop) AS inflation,
    any_value(sample) AS sample
FROM group_budgets
JOIN prices USING (country, coicop)
GROUP BY ALL
ORDER BY ALL
