// The `solver=` option of the passes that solve.
#pragma once

#include "spa/Pass/Pass.h"
#include "spa/Solver/Solver.h"

#include <algorithm>
#include <array>

namespace spa::lifting {

/// In the order of `SolverKind`.
inline constexpr std::array solverNames = {"auto", "ipopt", "log-linear"};

inline PassOptionInfo solverOption() {
  return {"solver", "How to solve the equations", {solverNames.begin(), solverNames.end()}};
}

inline SolverKind solverOf(const PassOptions &options) {
  const auto *name = std::find(solverNames.begin(), solverNames.end(), options.get("solver"));
  return name == solverNames.end() ? SolverKind::Auto
                                   : static_cast<SolverKind>(name - solverNames.begin());
}

} // namespace spa::lifting
