// The direct solver, which decides log-linear systems.
#pragma once

#include "spa/Solver/Solver.h"

namespace spa::solving {

/// Solves or refutes the system in which each sum is one more unknown. The values are those of
/// that system, so they solve `system` only if it is log-linear.
Solution decideDirectly(const EquationSystem &system, const SolveOptions &options);

/// Values that satisfy as many independent equations of a log-linear system as there are.
std::vector<double> basicSolution(const EquationSystem &system);

} // namespace spa::solving
