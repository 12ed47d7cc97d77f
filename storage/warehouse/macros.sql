-- Survey statistics by the rules of the table indicators. They skip a row whose value or weight is
-- null, or whose weight is zero. Each folds a sorted list: a window in a subquery would copy the
-- list for every row.
CREATE MACRO checked_weight(weight) AS
    CASE WHEN weight < 0 THEN error('A weight is negative') ELSE nullif(weight::DOUBLE, 0) END;
COMMENT ON MACRO checked_weight IS 'The weight as the other macros use it: null for zero, and an error if negative';

CREATE MACRO weighted_mean(value, weight) AS
    sum(value::DOUBLE * checked_weight(weight)) / sum(checked_weight(weight)) FILTER (value IS NOT NULL);
COMMENT ON MACRO weighted_mean IS 'The weighted mean. Of a condition, it is the share that meets it';

CREATE MACRO weighted_quantile(value, weight, share) AS list_transform(
    [list_reduce(
        list_prepend(
            {
                -- The weight still to pass, and how near to zero counts as there.
                rest: CASE WHEN any_value(share) NOT BETWEEN 0 AND 1 THEN error('A quantile is from 0 to 1')
                    ELSE any_value(share) * sum(checked_weight(weight)) FILTER (value IS NOT NULL) END,
                slack: 1e-11 * sum(checked_weight(weight)) FILTER (value IS NOT NULL),
                low: NULL::DOUBLE,
                high: NULL::DOUBLE
            },
            list(
                {rest: weight::DOUBLE, slack: 0::DOUBLE, low: value::DOUBLE, high: value::DOUBLE}
                ORDER BY value::DOUBLE
            ) FILTER (value IS NOT NULL AND weight > 0)
        ),
        lambda so_far, item: {
            rest: so_far.rest - item.rest,
            slack: so_far.slack,
            low: CASE WHEN so_far.rest <= so_far.slack THEN coalesce(so_far.low, item.low) ELSE item.low END,
            high: CASE WHEN so_far.rest <= -so_far.slack THEN so_far.high ELSE item.high END
        }
    )],
    lambda cut: (cut.low + cut.high) / 2
)[1];
COMMENT ON MACRO weighted_quantile IS 'The smallest value whose cumulative weight exceeds that share of the total, or the mean of two neighbours where it equals it';

CREATE MACRO weighted_median(value, weight) AS weighted_quantile(value, weight, 0.5);
COMMENT ON MACRO weighted_median IS 'The weighted quantile at 0.5';

CREATE MACRO weighted_gini(value, weight) AS CASE WHEN weighted_mean(value, weight) > 0 THEN
    struct_extract(list_reduce(
        list(
            {mass: weight::DOUBLE, amount: weight * value::DOUBLE, ranked: weight::DOUBLE * weight * value::DOUBLE}
            ORDER BY value::DOUBLE
        ) FILTER (value IS NOT NULL AND weight > 0),
        lambda so_far, item: {
            mass: so_far.mass + item.mass,
            amount: so_far.amount + item.amount,
            ranked: so_far.ranked + item.ranked + 2 * so_far.mass * item.amount
        }
    ), 'ranked') / sum(checked_weight(weight)) FILTER (value IS NOT NULL) / sum(weight * value::DOUBLE) - 1
END;
COMMENT ON MACRO weighted_gini IS 'The Gini coefficient, as a fraction; null unless the mean is positive';
