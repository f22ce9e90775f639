// Local improvement of values: least squares by Levenberg-Marquardt, and the least largest error.
#include "Descent.h"

#include "LinearAlgebra.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace spa::solving {
namespace {

class LevenbergMarquardt {
public:
  LevenbergMarquardt(Residuals &residuals, const Descent &descent, double tolerance)
      : residuals(residuals), descent(descent), band(tolerance), banded(tolerance > 0),
        boldness(residuals.logLinear ? 1e9 : 1e2) {}

  void run(std::vector<double> &values) {
    point = measure(std::move(values));
    int stalls = 0;
    for (int round = 0; round < 300 && stalls < (residuals.logLinear ? 1 : 4); ++round) {
      const double before = point.cost;
      if (!std::isfinite(before) || before == 0 || stopRequested(descent.options) || !step())
        break;
      if (point.largest < 3e-16 || (point.largest < 1e-14 && point.cost > before / 4))
        break;
      stalls = point.cost > before * (1 - descent.stall) ? stalls + 1 : 0;
    }
    values = std::move(point.values);
  }

private:
  struct Point {
    std::vector<double> values = {};
    std::vector<double> residuals = {};
    double cost = 0;
    double largest = 0;
  };

  /// The rows of the Jacobian that count, without the fixed unknowns, and what they should undo.
  struct LinearModel {
    SparseRows matrix;
    std::vector<double> rightSide = {};
  };

  double weight(std::size_t row) const {
    return descent.weighted ? residuals.system.equations[row].weight : 1;
  }

  Point measure(std::vector<double> values) const {
    Point result{.residuals = residuals.at(values)};
    result.values = std::move(values);
    for (std::size_t row = 0; row < result.residuals.size(); ++row) {
      const double residual = result.residuals[row];
      const double excess = std::isfinite(residual) ? band.excess(residual) : residual;
      result.cost += weight(row) * excess * excess;
      result.largest = std::max(result.largest, std::abs(excess));
    }
    return result;
  }

  LinearModel linearise(const Point &from, const SparseRows &jacobian) const {
    LinearModel model{{jacobian.columns}};
    model.matrix.entries.reserve(jacobian.entries.size());
    for (std::size_t row = 0; row < jacobian.size(); ++row) {
      const double excess = band.excess(from.residuals[row]);
      if (banded && excess == 0)
        continue;
      const double scale = std::sqrt(weight(row));
      for (const Entry &entry : jacobian[row])
        if (descent.fixed.empty() || !descent.fixed[entry.column])
          model.matrix.entries.push_back({entry.column, scale * entry.value});
      model.matrix.endRow();
      model.rightSide.push_back(-scale * excess);
    }
    return model;
  }

  /// The best fraction of a step, given that it drives other residuals out of the band.
  double stepLength(const Point &from, const SparseRows &jacobian,
                    const std::vector<double> &direction) const {
    std::vector<double> slopes(jacobian.size());
    for (std::size_t row = 0; row < slopes.size(); ++row)
      slopes[row] = dot(jacobian[row], direction);
    double length = 1;
    // The derivative is piecewise linear, so Newton's method ends in a few rounds.
    double below = 0;
    double above = 1;
    for (int round = 0; round < 40; ++round) {
      double derivative = 0;
      double curvature = 0;
      for (std::size_t row = 0; row < slopes.size(); ++row)
        if (const double excess = band.excess(from.residuals[row] + length * slopes[row]);
            excess != 0) {
          derivative += weight(row) * slopes[row] * excess;
          curvature += weight(row) * slopes[row] * slopes[row];
        }
      (derivative > 0 ? above : below) = length;
      if (below == 1 || std::abs(derivative) <= 1e-6 * length * curvature)
        break;
      const double next = length - derivative / curvature;
      length = below < next && next < above ? next : (below + above) / 2;
    }
    return length;
  }

  /// A product is linear in the logarithms, and a sum in the values. The second reading of a step
  /// takes an unknown that tends to 0 there at once, where the first would crawl.
  Point move(std::vector<double> values, const std::vector<double> &direction, double length,
             bool inLogarithms) const {
    for (std::size_t index = 0; index < values.size(); ++index) {
      const double change = length * direction[index];
      if (change == 0)
        continue;
      double &value = values[index];
      value += value * (inLogarithms ? std::expm1(std::clamp(change, -10., 10.))
                                     : std::max(change, -0.999));
      value = std::clamp(value, 1e-300, 1e300);
    }
    return measure(std::move(values));
  }

  Point advance(const Point &from, const SparseRows &jacobian, double daring) const {
    const LinearModel model = linearise(from, jacobian);
    const std::vector<double> direction =
        leastSquares(model.matrix, model.rightSide, std::min(1., from.cost) / daring);
    const double length = banded ? stepLength(from, jacobian, direction) : 1;
    Point next = move(from.values, direction, length, true);
    if (!residuals.logLinear)
      if (Point other = move(from.values, direction, length, false); other.cost < next.cost)
        return other;
    return next;
  }

  /// Rates of very different sizes make narrow, curved valleys. A long step along one ends up its
  /// side, and a few timid steps from there lead back down to its floor.
  Point returnToValley(Point next) const {
    for (int round = 0; round < 4 && std::isfinite(next.cost) && next.cost > point.cost / 2;
         ++round) {
      Point lower = advance(next, residuals.jacobian(next.values), 10);
      if (lower.cost > next.cost / 2)
        break;
      next = std::move(lower);
    }
    return next;
  }

  bool step() {
    const SparseRows jacobian = residuals.jacobian(point.values);
    const int attempts = point.largest < 1e-14 ? 1 : residuals.logLinear ? 2 : 8;
    for (int attempt = 0; attempt < attempts; ++attempt) {
      Point next = advance(point, jacobian, boldness);
      if (next.cost > point.cost && !residuals.logLinear && point.largest < 1e-2 && attempts > 1)
        next = returnToValley(std::move(next));
      if (next.cost < point.cost) {
        point = std::move(next);
        boldness = std::min(boldness * 5, 1e12);
        return true;
      }
      if (next.cost <= point.cost * (1 + 1e-14))
        break;
      boldness /= 4 << attempt;
    }
    return false;
  }

  Residuals &residuals;
  const Descent &descent;
  const Band band;
  const bool banded;
  double boldness; ///< The cost, as a multiple of the damping.
  Point point;
};

} // namespace

void descend(Residuals &residuals, std::vector<double> &values, const Descent &descent,
             double tolerance) {
  LevenbergMarquardt(residuals, descent, tolerance).run(values);
}

// At a minimum the excesses are a dual solution, so they bound the least largest error from below.
// Widening the band to that bound is Newton's method, and ends after a few rounds.
std::vector<double> minimiseLargestError(Residuals &residuals, std::vector<double> &values,
                                         const Descent &descent) {
  std::vector<double> current = values;
  std::vector<double> excesses;
  double best = residuals.quality(values).maxError;
  double level = 0;
  for (int round = 0; round < 40 && std::isfinite(best) && best > level * (1 + 1e-7); ++round) {
    const Band band(level);
    excesses = residuals.at(current);
    double miss = 0;
    double up = 0;
    double down = 0;
    for (double &entry : excesses) {
      const double excess = band.excess(entry);
      miss += excess * entry;
      (excess > 0 ? up : down) += std::abs(excess);
      entry = excess;
    }
    if (best < exactError || miss == 0 || stopRequested(descent.options))
      break;
    level = toleranceFor(miss, up, down);
    descend(residuals, current, descent, level);
    if (const double error = residuals.quality(current).maxError; error < best) {
      best = error;
      values = current;
    }
  }
  return excesses;
}

void reachTolerance(Residuals &residuals, std::vector<double> &values, const Descent &descent,
                    double tolerance) {
  if (residuals.quality(values).maxError <= tolerance)
    return;
  // No values nearby have a smaller mean square, and the largest residual is at least its root.
  const std::vector<double> misses = residuals.at(values);
  const double squares = std::inner_product(misses.begin(), misses.end(), misses.begin(), 0.);
  if (std::sqrt(squares / static_cast<double>(misses.size())) > -Band(tolerance).low)
    return;
  // Aim well inside the band first, so that the result has room to be rounded.
  std::vector<double> current = values;
  for (const double fraction : {0.9, 1 - 1e-7}) {
    descend(residuals, current, descent, fraction * tolerance);
    if (residuals.quality(current).maxError <= tolerance) {
      values = std::move(current);
      return;
    }
  }
}

} // namespace spa::solving
