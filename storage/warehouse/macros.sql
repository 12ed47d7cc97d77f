-- Survey statistics, by the same rules as the table indicators. Each skips a row whose value or
-- weight is null, or whose weight is zero.
--
-- A quantile and a Gini coefficient need the rows in order. Each folds a sorted list of them, since
-- a window in a subquery would copy that list for every row. In a fold, the running state and the
-- rows must have the same fields.

CREATE MACRO checked_weight(weight) AS
    CASE WHEN weight < 0 THEN error('A weight is negative') ELSE nullif(weight::DOUBLE, 0) END;
COMMENT ON MACRO checked_weight IS 'The weight as the other macros use it: null for zero, and an error if negative';

CREATE MACRO weighted_mean(value, weight) AS
    sum(value::DOUBLE * checked_weight(weight))
    / sum(checked_weight(weight)) FILTER (value IS NOT NULL);
COMMENT ON MACRO weighted_mean IS 'The weighted mean. Of a condition, it is the share that meets it';

-- The fold starts with the weight that lies below the quantile, and each row takes its own weight
-- off that. `low` stops at the value with which the weight left reaches zero, and `high` at the one
-- with which it passes zero. They differ only where the cut falls exactly between two values.
CREATE MACRO weighted_quantile(value, weight, share) AS list_transform(
    -- A list of one item lets the last step give a name to the fold's result.
    [list_reduce(
        list_prepend(
            {
                weight_left: CASE
                    WHEN any_value(share) NOT BETWEEN 0 AND 1 THEN error('A quantile is from 0 to 1')
                    ELSE any_value(share) * sum(checked_weight(weight)) FILTER (value IS NOT NULL)
                END,
                -- Sums of weights are rounded, so this near to zero counts as zero.
                tolerance: 1e-11 * sum(checked_weight(weight)) FILTER (value IS NOT NULL),
                low: NULL::DOUBLE,
                high: NULL::DOUBLE
            },
            list(
                {
                    weight_left: weight::DOUBLE,
                    tolerance: 0::DOUBLE,
                    low: value::DOUBLE,
                    high: value::DOUBLE
                }
                ORDER BY value::DOUBLE
            ) FILTER (value IS NOT NULL AND weight > 0)
        ),
        lambda so_far, item: {
            weight_left: so_far.weight_left - item.weight_left,
            tolerance: so_far.tolerance,
            low: CASE
                WHEN so_far.weight_left <= so_far.tolerance THEN coalesce(so_far.low, item.low)
                ELSE item.low
            END,
            high: CASE
                WHEN so_far.weight_left <= -so_far.tolerance THEN so_far.high
                ELSE item.high
            END
        }
    )],
    lambda cut: (cut.low + cut.high) / 2
)[1];
COMMENT ON MACRO weighted_quantile IS 'The smallest value whose cumulative weight exceeds that share of the total, or the mean of two neighbours where it equals it';

CREATE MACRO weighted_median(value, weight) AS weighted_quantile(value, weight, 0.5);
COMMENT ON MACRO weighted_median IS 'The weighted quantile at 0.5';

-- With the values y in rising order, their weights w, and W the weight of the rows before each,
--     Gini = sum(w y (2 W + w)) / (sum(w) sum(w y)) - 1.
-- The fold builds the numerator in `rank_weighted`, while `mass` keeps W.
CREATE MACRO weighted_gini(value, weight) AS CASE WHEN weighted_mean(value, weight) > 0 THEN
    struct_extract(
        list_reduce(
            list(
                {
                    mass: weight::DOUBLE,
                    amount: weight * value::DOUBLE,
                    rank_weighted: weight::DOUBLE * weight * value::DOUBLE
                }
                ORDER BY value::DOUBLE
            ) FILTER (value IS NOT NULL AND weight > 0),
            lambda so_far, item: {
                mass: so_far.mass + item.mass,
                amount: so_far.amount + item.amount,
                rank_weighted: so_far.rank_weighted + item.rank_weighted + 2 * so_far.mass * item.amount
            }
        ),
        'rank_weighted'
    )
    / sum(checked_weight(weight)) FILTER (value IS NOT NULL)
    / sum(weight * value::DOUBLE)
    - 1
END;
COMMENT ON MACRO weighted_gini IS 'The Gini coefficient, as a fraction; null unless the mean is positive';
