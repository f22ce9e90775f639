// Local improvement of values: least squares by Levenberg-Marquardt, and the least largest error.
#pragma once

#include "Residuals.h"

namespace spa::solving {

struct Descent {
  const SolveOptions &options;
  std::vector<bool> fixed = {}; ///< The unknowns that must not move; may be empty.
  bool weighted = false;        ///< Whether equations count by their weights, or all alike.
  /// Steps that take less than this fraction off the cost count as stagnation.
  double stall = 1e-9;
};

/// Minimises the sum of squares of what the residuals exceed `tolerance` by. For a log-linear
/// system that is convex, so the minimum is global.
void descend(Residuals &residuals, std::vector<double> &values, const Descent &descent,
             double tolerance = 0);

/// Goes from a least-squares fit to the least largest error. Returns the excesses at the last
/// tolerance that was too small: for a log-linear system, the weights of a combination of rows
/// that cancels, and shows that no smaller error can be had.
std::vector<double> minimiseLargestError(Residuals &residuals, std::vector<double> &values,
                                         const Descent &descent);

/// Tries to bring a least-squares fit that misses `tolerance` within it.
void reachTolerance(Residuals &residuals, std::vector<double> &values, const Descent &descent,
                    double tolerance);

} // namespace spa::solving
