-- A household's baseline spending is a multiple of its donor's, or else its own. Constant quantities
-- move it by each good's price; constant shares move all of it as the household's total moves. A
-- demand system moves it by the price, and by the quantity of the good's group.
WITH spending AS (
    SELECT
        results.scenario, results.country, results.household_id, bought.coicop,
        results.weight, results.persons, results.equivalence_scale, results.decile,
        bought.amount * coalesce(matches.scale, 1) * coalesce(scaled.factor, 1) * CASE results.behaviour
            WHEN 'constant_quantities' THEN 1 + prices.price_change
            WHEN 'constant_spending' THEN 1
            WHEN 'constant_income_shares' THEN results.expenditure / baseline.expenditure
            WHEN 'constant_expenditure_shares' THEN results.expenditure / baseline.expenditure
            ELSE (1 + prices.price_change) * (1 + coalesce(responses.quantity_change, 0))
        END AS expenditure,
        prices.consumer_price, prices.vat_rate, prices.specific_rate, prices.ad_valorem_rate,
        prices.carbon_direct, prices.carbon_domestic, prices.carbon_imported,
        prices.emissions_direct, prices.emissions_domestic, prices.emissions_imported
    FROM household_results AS results
    JOIN household_results AS baseline
        ON baseline.scenario = 'baseline'
        AND baseline.country = results.country
        AND baseline.household_id = results.household_id
    LEFT JOIN matches
        ON matches.country = results.country AND matches.household_id = results.household_id
    LEFT JOIN (SELECT DISTINCT country FROM households WHERE survey = 'income') AS imputed
        ON imputed.country = results.country
    JOIN expenditures AS bought
        ON bought.country = results.country
        AND bought.household_id = coalesce(matches.donor_id, results.household_id)
        AND bought.survey = CASE
            WHEN matches.donor_id IS NULL AND imputed.country IS NOT NULL THEN 'income' ELSE 'budget'
        END
    LEFT JOIN spending_factors AS scaled
        ON scaled.country = results.country AND scaled.coicop = bought.coicop
    JOIN prices
        ON prices.scenario = results.scenario
        AND prices.country = results.country
        AND prices.coicop = bought.coicop
    LEFT JOIN demand_groups AS groups
        ON groups.country = results.country AND groups.coicop = bought.coicop
    LEFT JOIN household_responses AS responses
        ON responses.scenario = results.scenario
        AND responses.country = results.country
        AND responses.household_id = results.household_id
        AND responses.good = groups.good
)
SELECT
    scenario, country, household_id, coicop, weight, persons, equivalence_scale, decile,
    expenditure,
    expenditure / consumer_price AS quantity,
    expenditure * vat_rate / (1 + vat_rate) AS vat,
    expenditure / consumer_price * specific_rate AS excise_specific,
    expenditure * ad_valorem_rate AS excise_ad_valorem,
    quantity * coalesce(carbon_direct + carbon_domestic + carbon_imported, 0) AS carbon_cost,
    quantity * carbon_direct AS carbon_direct,
    quantity * carbon_domestic AS carbon_domestic,
    quantity * carbon_imported AS carbon_imported,
    quantity * (emissions_direct + emissions_domestic + emissions_imported) AS emissions,
    quantity * emissions_direct AS emissions_direct,
    quantity * emissions_domestic AS emissions_domestic,
    quantity * emissions_imported AS emissions_imported
FROM spending
