"""The dominant eigenvalue and eigenvectors of non-negative matrices, however they are connected.

A general eigen-solver is not enough. It loses half its digits on a defective eigenvalue, cannot tell the
real one of a periodic matrix from the others by size, and its eigenvectors may have no inverse.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..progress import blocks
from ..typedefs import Array

# Eigenvalues within this share of each other count as one repeated value.
TIE = 1e-9


def reachable(matrix: Array) -> NDArray[np.bool_]:
    """[i, j] is true where stage j leads to stage i in any number of steps, including none."""
    size = matrix.shape[-1]
    paths = (matrix > 0) | np.eye(size, dtype=bool)
    for _ in range((size - 1).bit_length()):
        steps = paths.astype(np.float32)
        paths = steps @ steps > 0
    return paths


def eigenvalues(matrix: Array) -> NDArray[np.complex128]:
    """All eigenvalues. Links that lie on no loop do not affect them, and cutting those links leaves
    blocks in which the dominant value is simple and so is found to full precision."""
    size = matrix.shape[-1]
    matrices = matrix.reshape(-1, size, size)
    found = np.empty(matrices.shape[:-1], dtype=complex)
    for rows in blocks(len(matrices), 500_000 // size**2, "Matrices"):
        paths = reachable(matrices[rows])
        found[rows] = np.linalg.eigvals(matrices[rows] * (paths & paths.swapaxes(-1, -2)))
    return found.reshape(matrix.shape[:-1])


def spectral_radius(matrix: Array) -> Array:
    return np.maximum(eigenvalues(matrix).real.max(axis=-1), 0)


def _inverse_iteration(matrix: Array, root: Array) -> Array:
    """A non-negative eigenvector: just above the root, the inverse of (shift − matrix) is non-negative."""
    scale = np.where(root > 0, root, np.inf)[..., None, None]
    shifted = (1 + 1e-11) * np.eye(matrix.shape[-1]) - matrix / scale
    vector = np.ones((*matrix.shape[:-1], 1))
    for _ in range(4):
        vector = np.abs(np.linalg.solve(shifted, vector))
        vector /= vector.sum(axis=-2, keepdims=True)
    return np.where(root[..., None] > 0, vector[..., 0], np.nan)


def eigenvectors(matrix: Array, root: Array, simple: ArrayLike = True) -> tuple[Array, Array]:
    """The right and left eigenvectors of ``root``, each summing to 1; NaN where the root is 0.

    Where the root is not ``simple``, they are the ones that an even start leads to.
    """
    right = _inverse_iteration(matrix, root)
    left = _inverse_iteration(matrix.swapaxes(-1, -2), root)
    # Stages cut off from the loop that sets the root are exactly 0, not rounding noise.
    core = np.nan_to_num(right * left).argmax(axis=-1)[..., None, None]
    paths = reachable(matrix)
    tied = ~np.asarray(simple, dtype=bool)[..., None]
    right *= np.take_along_axis(paths, core, axis=-1)[..., 0] | tied
    left *= np.take_along_axis(paths, core, axis=-2)[..., 0, :] | tied
    right, left = (np.where(tied & (vector < TIE), 0, vector) for vector in (right, left))
    return right, left
