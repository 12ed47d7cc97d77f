"""This times the search for nearest donors, beside SciPy's k-d tree and faiss's exact index."""

import faiss
import numpy as np
from scipy.spatial import cKDTree
from surveys import income_shares, regressors
from timing import Comparison, best_of

from whopays.kernels import nearest_donors
from whopays.transforms.impute.mahalanobis import mahalanobis_coordinates
from whopays.transforms.impute.two_part import fit_two_part_model

SIZES = ((14_000, 54_000), (54_000, 14_000))  # the numbers of donors and of recipients


def compare():
    """Yield the time for each size, on the shares of the 5 or the 12 best fitted categories."""
    for donors, recipients in SIZES:
        rng = np.random.default_rng(0)
        pooled = regressors(donors + recipients, rng)
        model = fit_two_part_model(pooled[:donors], income_shares(pooled[:donors], rng))
        for dimensions in (5, 12):
            is_well_fitted = np.isin(np.arange(20), np.argsort(-model.pseudo_r2)[:dimensions])
            fitted = model.predict(pooled, is_well_fitted)
            coordinates = mahalanobis_coordinates(fitted[:donors], fitted[donors:])
            yield _compare(coordinates.donors, coordinates.recipients)


def _compare(donors, recipients):
    """Time the three searches, check that they agree, and compare ours with the faster peer."""

    def flat_index():
        index = faiss.IndexFlatL2(donors.shape[1])
        index.add(donors.astype(np.float32))
        return index.search(recipients.astype(np.float32), 1)[1][:, 0]

    ours, tree, flat = best_of(
        5,
        lambda: nearest_donors(donors, recipients, seed=0)[1],
        lambda: cKDTree(donors).query(recipients, workers=-1)[0],
        flat_index,
    )
    np.testing.assert_allclose(ours.result, tree.result, rtol=1e-12)
    # faiss works in single precision, so its donor may be a hair farther, but never nearer.
    excess = np.linalg.norm(donors[flat.result] - recipients, axis=1) - ours.result
    assert excess.min() > -1e-12 and excess.max() < 1e-2
    work = f"{len(donors):,} donors, {len(recipients):,} recipients, {donors.shape[1]}-d"
    if tree.seconds < flat.seconds:
        peer = f"cKDTree (faiss {flat.seconds:.2f} s)"
    else:
        peer = f"faiss (cKDTree {tree.seconds:.2f} s)"
    return Comparison(work, peer, ours.seconds, min(tree.seconds, flat.seconds), target=2)
