// Fixes unknowns at chosen values, as far as the others can make up for it.
#include "Pinning.h"

#include "LinearAlgebra.h"

#include <algorithm>
#include <cmath>

namespace spa::solving {

bool Pinner::acceptable(const std::vector<double> &values) {
  const Quality quality = residuals.quality(values);
  return quality.maxError <= limit.maxError && quality.cost <= limit.cost;
}

/// Whether an unknown was squeezed out of its sums: x + y = 1 is no reason to keep x at 1.
bool Pinner::collapses(const PinnedValues &before, const PinnedValues &after) {
  if (residuals.logLinear)
    return false;
  const std::vector<double> had = residuals.shares(before.values);
  const std::vector<double> has = residuals.shares(after.values);
  const double negligible = std::clamp(1e3 * limit.maxError, 1e-7, 1e-4);
  for (std::size_t index = 0; index < has.size(); ++index)
    if (!after.pinned[index] && has[index] > 0 && has[index] < negligible &&
        has[index] < 1e-3 * had[index])
      return true;
  return false;
}

/// Whether, to first order, the other unknowns are far from able to make up for `pin`. That costs
/// one step, where a descent takes dozens to fail.
bool Pinner::isHopeless(const PinnedValues &assignment, const Pin &pin) {
  const double change = std::min(1., std::abs(pin.value / assignment.values[pin.unknown] - 1));
  if (residuals.logLinear || change <= limit.maxError)
    return false;
  SparseRows others = residuals.jacobian(assignment.values);
  std::vector<double> effect(others.size());
  for (std::size_t row = 0; row < others.size(); ++row)
    for (Entry &entry : others.edit(row)) {
      if (entry.column == pin.unknown)
        effect[row] += entry.value;
      if (entry.column == pin.unknown || assignment.pinned[entry.column])
        entry.value = 0;
    }
  const std::vector<double> remedy = leastSquares(others, effect, 0);
  double squares = 0;
  for (std::size_t row = 0; row < others.size(); ++row)
    squares += std::pow(dot(others[row], remedy) - effect[row], 2);
  const double left =
      std::sqrt(squares / static_cast<double>(std::max<std::size_t>(1, others.size())));
  return left > 1e-5 && left * change > 10 * limit.maxError;
}

bool Pinner::tryPins(PinnedValues &assignment, std::span<const Pin> pins) {
  PinnedValues trial = assignment;
  for (const Pin &pin : pins) {
    trial.values[pin.unknown] = pin.value;
    trial.pinned[pin.unknown] = true;
  }
  overhead += 100 + trial.values.size();
  if (!residuals.keepsPositive(trial.values) ||
      (pins.size() == 1 && isHopeless(assignment, pins[0])))
    return false;
  if (trial.values != assignment.values) {
    const std::vector<double> unfitted = trial.values;
    const Descent descent{options, trial.pinned, weighted, 0.02};
    descend(residuals, trial.values, descent);
    if (limit.maxError > 10 * exactError)
      reachTolerance(residuals, trial.values, descent, limit.maxError);
    if (!acceptable(trial.values) || collapses(assignment, trial)) {
      if (!acceptable(unfitted))
        return false;
      trial.values = unfitted;
    }
  }
  assignment = std::move(trial);
  return true;
}

void Pinner::pinGreedily(PinnedValues &assignment, std::span<const Pin> pins) {
  if (pins.empty() || tryPins(assignment, pins) || pins.size() == 1)
    return;
  if (pins.size() <= 16) // Halving pays only where long runs of pins hold.
    return pinInTurn(assignment, pins);
  for (const auto half : {pins.first(pins.size() / 2), pins.subspan(pins.size() / 2)})
    if (!exhausted())
      pinGreedily(assignment, half);
}

void Pinner::pinInTurn(PinnedValues &assignment, std::span<const Pin> pins) {
  for (std::size_t index = 0; index < pins.size() && !exhausted(); ++index)
    tryPins(assignment, pins.subspan(index, 1));
}

} // namespace spa::solving
