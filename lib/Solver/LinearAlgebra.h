// Products of sparse matrices, and linear least squares.
#pragma once

#include "SparseRows.h"

namespace spa::solving {

SparseRows transpose(const SparseRows &matrix);

/// The lower triangle of A'A. Its pattern depends on the pattern of A alone.
SparseRows gram(const SparseRows &matrix);

/// The x that minimises |Ax - b|^2 + damping |x|^2. A may have any rank.
std::vector<double> leastSquares(const SparseRows &matrix, const std::vector<double> &rightSide,
                                 double damping);

} // namespace spa::solving
