"""Multidomain Chebyshev collocation on an interval, as dense global matrices.

The discretization is that of the paper: the equation holds at the interior nodes of each leaf,
and the derivative is continuous at each face between two leaves. On a square, with the corners
of the leaves dropped, it is the tensor product of this one with itself.
"""

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from arrays import Complex, Real


def chebyshev_nodes(p: int) -> Real:
    """Return the p extrema of T_(p-1) on [-1, 1], in increasing order."""
    # This is -cos(pi j / (p - 1)), written so that the nodes are symmetric to the last bit.
    x: Real = np.sin(np.pi * np.arange(1 - p, p, 2) / (2 * (p - 1)))
    return x


def chebyshev_derivative(p: int) -> Real:
    """Return D with (D u)_i = u'(x_i) for every polynomial u of degree below p."""
    x = chebyshev_nodes(p)
    weights = (-1.0) ** np.arange(p)
    weights[[0, -1]] /= 2

    # D_ij = (w_j / w_i) / (x_i - x_j), and each row sums to zero since constants have no slope.
    distance = np.subtract.outer(x, x)
    np.fill_diagonal(distance, np.inf)
    derivative: Real = np.outer(1 / weights, weights) / distance
    np.fill_diagonal(derivative, -derivative.sum(axis=1))
    return derivative


class Mesh:
    """The interval [left, right] in equal leaves of p nodes; neighbours share their end node.

    x            every node, in increasing order
    ends         the indices of the leaves' ends: the left wall, the faces, the right wall
    interior     the indices of the other nodes
    d1, d2       the first and second derivatives at the interior nodes, from all nodal values
    constraints  one row for each end: the value at a wall, the jump of the derivative at a face
    extension    all nodal values from the interior ones, with zero at the walls and no jumps
    """

    def __init__(self, left: float, right: float, leaves: int, p: int) -> None:
        self.leaves = leaves
        self.p = p
        size = leaves * (p - 1) + 1
        self.ends = np.arange(0, size, p - 1)
        self.interior = np.setdiff1d(np.arange(size), self.ends)

        h = (right - left) / leaves
        derivative = chebyshev_derivative(p) * (2 / h)
        second_derivative = derivative @ derivative

        self.x: Real = np.empty(size)
        self.d1: Real = np.zeros((len(self.interior), size))
        self.d2: Real = np.zeros((len(self.interior), size))
        self.constraints: Real = np.zeros((leaves + 1, size))
        for leaf in range(leaves):
            nodes = self.nodes_of(leaf)
            rows = slice(leaf * (p - 2), (leaf + 1) * (p - 2))
            self.x[nodes] = left + h * (leaf + (chebyshev_nodes(p) + 1) / 2)
            self.d1[rows, nodes] = derivative[1:-1]
            self.d2[rows, nodes] = second_derivative[1:-1]
            # The jump is the derivative on the right of a face less that on its left.
            self.constraints[leaf, nodes] += derivative[0]
            self.constraints[leaf + 1, nodes] -= derivative[-1]
        self.constraints[[0, -1]] = np.eye(size)[[0, -1]]

        self.extension: Real = np.eye(size)[:, self.interior]
        self.extension[self.ends] = -np.linalg.solve(
            self.constraints[:, self.ends], self.constraints[:, self.interior]
        )

    def nodes_of(self, leaf: int) -> slice:
        """Return the indices of the p nodes of a leaf."""
        return slice(self.ends[leaf], self.ends[leaf + 1] + 1)

    def interpolation(self, points: Real) -> Real:
        """Return P with (P u)_i the value at points[i] of the piecewise polynomial through u."""
        matrix = np.zeros((len(points), len(self.x)))
        owner = np.searchsorted(self.x[self.ends[1:-1]], points)
        for leaf in np.unique(owner):
            nodes = self.nodes_of(leaf)
            lagrange_basis = BarycentricInterpolator(self.x[nodes], np.eye(self.p))
            matrix[owner == leaf, nodes] = lagrange_basis(points[owner == leaf])
        return matrix

    def largest_on_square(self, u: Complex) -> float:
        """Return max |u(x_i, x_j)| over the tensor mesh, without the corners of its leaves."""
        modulus = np.abs(u)
        modulus[np.ix_(self.ends, self.ends)] = 0
        return float(modulus.max())


def on_both_axes(matrix: Real, u: Complex) -> Complex:
    """Return M u M^T, which is the Kronecker product of M with itself applied to u."""
    # Two real products cost half of one complex product.
    real = matrix @ np.ascontiguousarray(u.real) @ matrix.T
    imaginary = matrix @ np.ascontiguousarray(u.imag) @ matrix.T
    return real + 1j * imaginary


def diagonalize(matrix: Real) -> tuple[Real, Real, Real]:
    """Return lambda, V and V^-1 with matrix = V diag(lambda) V^-1; the spectrum must be real."""
    eigenvalues, vectors = np.linalg.eig(matrix)
    if np.iscomplexobj(eigenvalues):
        raise ArithmeticError("the collocation operator has complex eigenvalues")
    # NumPy hands back a strided view, whose products would not go through BLAS.
    basis: Real = np.ascontiguousarray(vectors.real)
    return eigenvalues.real, basis, np.linalg.inv(basis)
