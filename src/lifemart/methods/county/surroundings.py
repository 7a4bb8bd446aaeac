"""What the spatial model knows of an area besides its counts: neighbours and covariates."""

from dataclasses import dataclass

import numpy as np
import scipy

from lifemart.methods.cells import Cells
from lifemart.support.arrays import FloatArray, IntArray

#: The intrinsic prior says nothing of the mean of a connected set of areas. This is the precision
#: that the mean is given, where the difference between two neighbours has 1.
MEAN_PRECISION = 4.0


@dataclass(frozen=True)
class Surroundings:
    #: R in the Leroux precision (1 - lambda) I + lambda R, with its eigenvalues and eigenvectors.
    structure: FloatArray
    eigenvalues: FloatArray
    eigenvectors: FloatArray
    has_neighbors: bool
    #: The covariates that differ between areas, and the sd of each in its own units.
    names: tuple[str, ...]
    sds: FloatArray
    #: Less the areas' mean in the same year, and over that sd. Axes (year, area, covariate).
    covariates: FloatArray

    @classmethod
    def from_cells(cls, cells: Cells) -> "Surroundings":
        structure = structure_of(len(cells.areas), cells.neighbors)
        given = cells.covariates
        given = np.empty((*cells.observed.shape, 0)) if given is None else given
        known = cells.observed[..., None]
        given = np.where(known, given, 0)
        centred = known * (given - given.sum(axis=0) / np.maximum(known.sum(axis=0), 1))
        sds = np.sqrt(np.mean(centred[cells.observed] ** 2, axis=0))
        # A year with no data meets no likelihood. The area's own mean keeps its changes small.
        own = centred.sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
        centred = np.where(known, centred, own)
        differs = sds > 1e-9 * np.abs(given).max(axis=(0, 1))
        return cls(
            structure,
            *np.linalg.eigh(structure),
            has_neighbors=bool(np.tril(structure, -1).any()),
            names=tuple(np.array(cells.covariate_names, str)[differs].tolist()),
            sds=sds[differs],
            covariates=(centred[..., differs] / sds[differs]).swapaxes(0, 1),
        )


def structure_of(areas: int, neighbors: IntArray | None) -> FloatArray:
    """The precision of a field that is smooth over the pairs of `neighbors`.

    Each connected set is scaled by itself, so that the geometric mean of its variances is 1.
    An island is such a set, and so has a standard normal of its own.
    """
    linked = np.zeros((areas, areas))
    if neighbors is not None:
        linked[neighbors[:, 0], neighbors[:, 1]] = linked[neighbors[:, 1], neighbors[:, 0]] = 1
    count, labels = scipy.sparse.csgraph.connected_components(linked)
    sizes = np.bincount(labels, minlength=count)
    precision = np.diag(linked.sum(axis=1) + MEAN_PRECISION / sizes[labels]) - linked
    log_variances = np.log(np.diag(np.linalg.inv(precision)))
    structure: FloatArray = precision * np.exp(np.bincount(labels, log_variances) / sizes)[labels]
    return structure
