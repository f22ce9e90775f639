// What the strategies share: the lifting of one action, and the solving of one of its systems.
#pragma once

#include "spa/Analysis/Equations.h"
#include "spa/Lift/Lift.h"

#include <chrono>

namespace spa::lifting {

/// The lifting of one action, as a strategy sees it.
struct Job {
  PassContext &pass;
  SolverKind solver;
  std::chrono::steady_clock::time_point deadline;
  std::vector<Step> &steps;
  Action action;       ///< Starts as the model's. On success, the edited action.
  ActionReport report; ///< The strategy sets the verdict, and its part or cause.

  /// Also reports progress, and throws if the run was interrupted.
  bool outOfTime() const;
  SolveOptions solveOptions() const;

  /// Solves `equations` of `trial` as a nested run of `solve`, and records the step. With a
  /// `measure`, it looks for the closest fit instead.
  Solution solve(const ActionEquations &equations, const Action &trial, std::string part,
                 std::string edit, const SolveOptions &options,
                 std::optional<FitMeasure> measure = {});
  /// Tidies `solution` and writes it into `trial`, noting each `?` that it leaves undetermined.
  void adopt(const ActionEquations &equations, const Solution &solution, Action &trial);
};

std::chrono::steady_clock::time_point deadlineIn(double seconds);

} // namespace spa::lifting
