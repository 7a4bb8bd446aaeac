"""The distribution of beta given the hyperparameters, as an object over the kernels in areas.py."""

import numpy as np

from lifemart.arrays import BoolArray, FloatArray, IntArray
from lifemart.usmdb.native import areas


class Coefficients:
    """Made from P, b - P mu, mu and sigma_beta, each with area-years on its last axis."""

    def __init__(
        self, precision: FloatArray, slope: FloatArray, means: FloatArray, scales: FloatArray
    ) -> None:
        self.precision, self.slope = precision, slope
        self._means, self._scales = means, scales
        self._root, self._k = np.empty_like(precision), np.empty_like(slope)
        areas.factorise(precision, slope, scales, self._root, self._k)

    def with_scales(self, scales: FloatArray) -> "Coefficients":
        return Coefficients(self.precision, self.slope, self._means, scales)

    def with_means(self, means: FloatArray) -> "Coefficients":
        slope = self.slope.copy()
        areas.centre(self.precision, means - self._means, slope)
        return Coefficients(self.precision, slope, means, self._scales)

    def replaced(self, where: BoolArray, other: "Coefficients") -> "Coefficients":
        """With the area-years `where` taken from `other`, which has the same mu."""
        return Coefficients(
            np.where(where, other.precision, self.precision),
            np.where(where, other.slope, self.slope),
            self._means,
            np.where(where, other._scales, self._scales),
        )

    def colour(self, z: FloatArray) -> FloatArray:
        """beta from a standard normal vector."""
        beta = np.empty_like(z)
        areas.colour(self._root, self._k, self._scales, self._means, z, beta)
        return beta

    def moments(self) -> tuple[FloatArray, FloatArray]:
        """The lower triangle of the covariance, and the mean."""
        covariance = np.empty_like(self.precision)
        areas.fill_covariance(self._root, self._scales, covariance)
        return covariance, self.colour(np.zeros_like(self._k))

    def by_year(self, starts: IntArray) -> tuple[FloatArray, FloatArray]:
        """The precision and slope that each year has for mu, once beta is integrated out."""
        rank, years = len(self.slope), len(starts) - 1
        precision, slope = np.empty((rank, rank, years)), np.empty((rank, years))
        areas.pool_by_year(
            self.precision, self.slope, self._root, self._k, self._scales, starts, precision, slope
        )
        return precision, slope
