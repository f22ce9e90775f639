// Who can synchronise with whom on an action, as far as the process tree tells.
#pragma once

#include "spa/IR/Model.h"

#include <vector>

namespace spa {

/// The roots of the action's scopes, from left to right: the highest nodes that synchronise on it,
/// and each leaf that has no such node above it. Every process is in exactly one scope.
std::vector<NodeId> scopeRoots(const ProcessTree &tree, const Action &action);

/// The nodes that are disjoint from one process, by whether they synchronise with its transitions.
/// Each list runs from left to right.
struct Neighbourhoods {
  std::vector<NodeId> cannot = {};
  std::vector<NodeId> may = {};
  std::vector<NodeId> must = {};
};

Neighbourhoods neighbourhoodsOf(const ProcessTree &tree, const Action &action, ProcessId process);

} // namespace spa
