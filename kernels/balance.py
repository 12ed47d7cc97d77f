"""This kernel swaps recipients' donors until each group's imputed spending meets its target."""

from whopays.kernels.arrays import Floats, Ints
from whopays.kernels.compiler import kernel


@kernel
def swap_donors(
    chosen: Ints,
    costs: Floats,
    offers: Ints,
    offer_costs: Floats,
    turns: Ints,
    shares: Floats,
    multiples: Floats,
    groups: Ints,
    gaps: Floats,
    precisions: Floats,
    spare_uses: Ints,
) -> None:
    """Offer each recipient one other donor, which it takes if that lowers

        Σ over groups and items of precision gap² + Σ over recipients of cost.

    A recipient adds its entry of `multiples` times its donor's row of `shares` to the row of `gaps`
    of each of its `groups`. The kernel updates `chosen`, `costs`, `gaps` and `spare_uses`, which is
    how many more recipients each donor may serve.
    """
    for recipient in turns:
        old = chosen[recipient]
        new = offers[recipient]
        if new == old or spare_uses[new] <= 0:
            continue
        change = offer_costs[recipient] - costs[recipient]
        for group in groups[recipient]:
            for item in range(shares.shape[1]):
                step = multiples[recipient] * (shares[new, item] - shares[old, item])
                change += precisions[group, item] * step * (2 * gaps[group, item] + step)
        if change >= 0:
            continue
        for group in groups[recipient]:
            for item in range(shares.shape[1]):
                gaps[group, item] += multiples[recipient] * (shares[new, item] - shares[old, item])
        chosen[recipient] = new
        costs[recipient] = offer_costs[recipient]
        spare_uses[old] += 1
        spare_uses[new] -= 1
