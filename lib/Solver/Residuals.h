// The residuals log(value / rate) of a system, and their exact derivatives.
#pragma once

#include "SparseRows.h"

#include "spa/Solver/Solver.h"

namespace spa::solving {

/// Errors up to this are rounding in the data or in the arithmetic.
constexpr double exactError = 2e-13;

/// The residuals that a tolerance allows.
struct Band {
  explicit Band(double tolerance);
  /// By how much `residual` lies above the band, or (negative) below it.
  double excess(double residual) const {
    return residual > high ? residual - high : residual < low ? residual - low : 0;
  }
  double low;
  double high;
};

/// The least tolerance at which a combination of residuals can be `miss`, if its positive weights
/// add up to `up` and its negative ones to `-down`.
double toleranceFor(double miss, double up, double down);

struct Quality {
  double maxError = 0; ///< The largest |value - rate| / rate.
  double cost = 0;     ///< The weighted sum of squares of the residuals.
};

/// Evaluates one system again and again. The system must outlive it.
class Residuals {
public:
  explicit Residuals(const EquationSystem &system);

  /// By `EquationId`. Infinite where a value is 0 or overflows.
  std::vector<double> at(const std::vector<double> &values);
  /// Derivatives by the logarithms of the unknowns: the share of its equation in which an unknown
  /// is a factor. The pattern is the same for all values.
  SparseRows jacobian(const std::vector<double> &values);
  /// The largest share of each unknown in any equation.
  std::vector<double> shares(const std::vector<double> &values);
  Quality quality(const std::vector<double> &values);
  bool keepsPositive(const std::vector<double> &values);

  /// Terms visited so far: a measure of effort that is the same on every machine.
  std::size_t work() const { return visited; }

  const EquationSystem &system;
  const bool logLinear;

private:
  void evaluate(const std::vector<double> &values);
  void recordTapes();

  std::vector<double> termValues;
  /// The terms below each equation, users before operands, one equation after another.
  std::vector<TermId> tapes;
  std::vector<std::size_t> tapeEnds;
  std::size_t visited = 0;
};

/// Measures `values`, and says whether they meet `tolerance`.
Solution judge(Residuals &residuals, std::vector<double> values, SolverKind solver,
               double tolerance);

inline bool stopRequested(const SolveOptions &options) {
  return options.shouldStop && options.shouldStop();
}

} // namespace spa::solving
