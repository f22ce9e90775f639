// The equations that an action's local rates must satisfy.
#pragma once

#include "spa/Analysis/Decomposition.h"
#include "spa/IR/EquationSystem.h"

#include <vector>

namespace spa {

/// A system of equations, and what its parts stand for.
struct ActionEquations {
  /// A flat transition, by the numbers of its state and of itself in the observations.
  struct Example {
    std::size_t state = 0;
    std::size_t transition = 0;
  };

  EquationSystem system = {};
  /// The local transition of each unknown. That of an opaque subtree has no valid process.
  std::vector<LocalTransition> transitions = {};
  std::vector<Example> examples = {}; ///< One for each equation.
  std::vector<NodeId> scopes = {};    ///< The roots of the scopes that it covers.
};

/// One system for all the observed transitions. `usable` says, by `Decomposition::RateId`, which
/// optional selfloops take part; with those, every transition must have a derivation. Unknowns are
/// ordered by how readily they should change: moves before selfloops, other rates before a passive
/// 1, and then from left to right.
ActionEquations equationsOf(const Decomposition &decomposition, const std::vector<bool> &usable);

/// One system for each scope of `action` that has observed transitions, from left to right.
/// Scopes whose selfloops add up in one flat transition share a system. `action` must have the
/// observed transitions.
std::vector<ActionEquations> equationsByScope(const Module &module, const StateLayout &layout,
                                              const Action &action, const Observations &observed);

} // namespace spa
