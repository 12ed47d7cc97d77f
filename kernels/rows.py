"""This kernel multiplies matrices so that equal rows give bitwise equal results."""

import numpy as np

from whopays.kernels.arrays import Floats, as_input
from whopays.kernels.compiler import kernel


def multiply_rows(rows: Floats, matrix: Floats) -> Floats:
    """Return `rows @ matrix`, summed in the same order for every row.

    BLAS may round a row differently depending on where it stands. Donors with the same
    covariates would then stop being equally near, and rounding would pick among them.
    """
    product = np.zeros((len(rows), matrix.shape[1]))
    _multiply_rows(as_input(rows), as_input(matrix), product)
    return product


@kernel
def _multiply_rows(rows: Floats, matrix: Floats, product: Floats) -> None:
    for row in range(rows.shape[0]):
        for term in range(rows.shape[1]):
            value = rows[row, term]
            for column in range(matrix.shape[1]):
                product[row, column] += value * matrix[term, column]
