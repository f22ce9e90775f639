// Splits a system into smaller ones.
#pragma once

#include "LogLinear.h"

namespace spa::solving {

/// Some of a system's unknowns, with equations and positive terms that have no others.
struct Subsystem {
  RowList unknowns = {};
  RowList equations = {};
  std::vector<TermId> positive = {};

  /// The part as a system of its own, in which unknowns and equations keep their order.
  EquationSystem extract(const EquationSystem &whole) const;
  /// The part's entries of a list by the whole system's `UnknownId`, and the way back.
  std::vector<double> gather(const std::vector<double> &whole) const;
  void scatter(const std::vector<double> &values, std::vector<double> &whole) const;
};

/// The smallest parts that share no unknown. Equations without unknowns are in none.
std::vector<Subsystem> independentSubsystems(const EquationSystem &system);

} // namespace spa::solving
