// The numerical solver: IPOPT from several starting points.
#pragma once

#include "spa/Solver/Solver.h"

namespace spa::solving {

/// With a `measure`, the closest values found from any start. Without one, the first that meet the
/// tolerance, or else the closest.
Solution solveNumerically(const EquationSystem &system, std::optional<FitMeasure> measure,
                          const SolveOptions &options);

} // namespace spa::solving
