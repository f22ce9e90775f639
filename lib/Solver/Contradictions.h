// Finds small sets of equations that cannot all hold, and proves it.
#pragma once

#include "LogLinear.h"

#include "spa/Solver/Solver.h"

namespace spa::solving {

/// Tries the short identities that the rows must satisfy. It finds one unless the rates miss all
/// of those by little more than `tolerance`. `basis` is that of all rows in order.
std::optional<Contradiction> findShortContradiction(const LogLinearSystem &linear,
                                                    const Basis &basis, double tolerance);

/// Thins out a combination of rows that nearly cancels, given by a weight for each row, until a
/// single identity is left.
std::optional<Contradiction> contradictionFromWeights(const LogLinearSystem &linear,
                                                      std::vector<double> weights, double tolerance,
                                                      const SolveOptions &options);

} // namespace spa::solving
