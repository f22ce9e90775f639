// The `solver=` option of the passes that solve.
#pragma once

#include "spa/Pass/Pass.h"
#include "spa/Solver/Solver.h"

namespace spa {

inline PassOptionInfo solverOption() {
  return {"solver", "How to solve the equations", {"auto", "ipopt", "log-linear"}};
}

inline SolverKind solverOf(const PassOptions &options) {
  const std::string name = options.get("solver");
  if (name == "ipopt")
    return SolverKind::Ipopt;
  return name == "log-linear" ? SolverKind::LogLinear : SolverKind::Auto;
}

} // namespace spa
