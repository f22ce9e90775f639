// Fixes unknowns at chosen values, as far as the others can make up for it.
#include "Pinning.h"

#include <algorithm>

namespace spa::solving {

bool Pinner::acceptable(const std::vector<double> &values) {
  const Quality quality = residuals.quality(values);
  return quality.maxError <= limit.maxError && quality.cost <= limit.cost;
}

/// Whether an unknown was squeezed out of its sums: x + y = 1 is no reason to keep x at 1.
bool Pinner::collapses(const Assignment &before, const Assignment &after) {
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

bool Pinner::tryPins(Assignment &assignment, std::span<const Pin> pins) {
  Assignment trial = assignment;
  for (const Pin &pin : pins) {
    trial.values[pin.unknown] = pin.value;
    trial.pinned[pin.unknown] = true;
  }
  overhead += 100 + trial.values.size();
  if (!residuals.keepsPositive(trial.values))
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

void Pinner::pinGreedily(Assignment &assignment, std::span<const Pin> pins) {
  if (pins.empty() || tryPins(assignment, pins) || pins.size() == 1)
    return;
  // Halving pays only where most pins hold.
  const std::size_t size = pins.size() > 16 ? (pins.size() + 1) / 2 : 1;
  for (std::size_t begin = 0; begin < pins.size() && !exhausted(); begin += size)
    pinGreedily(assignment, pins.subspan(begin, std::min(size, pins.size() - begin)));
}

} // namespace spa::solving
