// Among the values that give a log-linear system the same rates, finds those that change least.
#pragma once

#include "LogLinear.h"

namespace spa::solving {

struct Regauged {
  std::vector<double> values;
  /// The unknowns that were put at their start, or at 1 if open. They determine the others.
  RowList anchors = {};
};

/// Moves factors between partners so that as many unknowns as can be are within `closeness` of
/// their start. The search is exact unless it takes more than `effort` steps. Unknowns that are 0
/// stay so.
Regauged sparsestGauge(const EquationSystem &system, const std::vector<double> &values,
                       double closeness, std::size_t effort);

} // namespace spa::solving
