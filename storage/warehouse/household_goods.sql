-- Each household's spending and taxes on each good. Stored, this would be by far the largest table,
-- so it is worked out from the baskets, the prices and the households' results when it is read.
WITH spending AS (
    SELECT
        results.scenario,
        results.country,
        results.household_id,
        basket.coicop,
        results.weight,
        results.persons,
        results.equivalence_scale,
        results.decile,
        -- Baseline spending is the basket's, scaled from the donor's income to the recipient's and
        -- to the national accounts. The household's behaviour then moves it.
        basket.amount * coalesce(matches.scale, 1) * coalesce(spending_factors.factor, 1) * (
            CASE results.behaviour
                -- Spending follows the good's price.
                WHEN 'constant_quantities' THEN 1 + prices.price_change
                WHEN 'constant_spending' THEN 1
                -- Spending on every good moves as the household's total does.
                WHEN 'constant_income_shares' THEN results.expenditure / baseline.expenditure
                WHEN 'constant_expenditure_shares' THEN results.expenditure / baseline.expenditure
                -- Under a demand system it follows the price, and the quantity of the good's group.
                ELSE (1 + prices.price_change) * (1 + coalesce(responses.quantity_change, 0))
            END
        ) AS expenditure,
        prices.consumer_price,
        prices.vat_rate,
        prices.specific_rate,
        prices.ad_valorem_rate,
        prices.carbon_direct,
        prices.carbon_domestic,
        prices.carbon_imported,
        prices.emissions_direct,
        prices.emissions_domestic,
        prices.emissions_imported
    FROM household_results AS results
    JOIN household_results AS baseline
        ON baseline.scenario = 'baseline'
        AND baseline.country = results.country
        AND baseline.household_id = results.household_id
    LEFT JOIN matches
        ON matches.country = results.country
        AND matches.household_id = results.household_id
    LEFT JOIN (SELECT DISTINCT country FROM households WHERE survey = 'income') AS imputed
        ON imputed.country = results.country
    -- A matched household has its donor's basket. Any other has its own, which is listed under the
    -- income survey where Engel curves imputed it.
    JOIN expenditures AS basket
        ON basket.country = results.country
        AND basket.household_id = coalesce(matches.donor_id, results.household_id)
        AND basket.survey = CASE
            WHEN matches.donor_id IS NULL AND imputed.country IS NOT NULL THEN 'income'
            ELSE 'budget'
        END
    LEFT JOIN spending_factors
        ON spending_factors.country = results.country
        AND spending_factors.coicop = basket.coicop
    JOIN prices
        ON prices.scenario = results.scenario
        AND prices.country = results.country
        AND prices.coicop = basket.coicop
    LEFT JOIN demand_groups
        ON demand_groups.country = results.country
        AND demand_groups.coicop = basket.coicop
    LEFT JOIN household_responses AS responses
        ON responses.scenario = results.scenario
        AND responses.country = results.country
        AND responses.household_id = results.household_id
        AND responses.good = demand_groups.good
)
SELECT
    scenario,
    country,
    household_id,
    coicop,
    weight,
    persons,
    equivalence_scale,
    decile,
    expenditure,
    expenditure / consumer_price AS quantity,
    -- VAT is a rate on the price before VAT, a specific excise is an amount for each unit, and an
    -- ad valorem excise is a rate on the consumer price.
    expenditure * vat_rate / (1 + vat_rate) AS vat,
    expenditure / consumer_price * specific_rate AS excise_specific,
    expenditure * ad_valorem_rate AS excise_ad_valorem,
    -- The table prices gives carbon costs and emissions for each unit.
    quantity * coalesce(carbon_direct + carbon_domestic + carbon_imported, 0) AS carbon_cost,
    quantity * carbon_direct AS carbon_direct,
    quantity * carbon_domestic AS carbon_domestic,
    quantity * carbon_imported AS carbon_imported,
    quantity * (emissions_direct + emissions_domestic + emissions_imported) AS emissions,
    quantity * emissions_direct AS emissions_direct,
    quantity * emissions_domestic AS emissions_domestic,
    quantity * emissions_imported AS emissions_imported
FROM spending
