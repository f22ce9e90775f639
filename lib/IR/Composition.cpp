// Applies the rules of composition to the nodes of a process tree.
#include "spa/IR/Composition.h"

#include <algorithm>

namespace spa {

Participants participantsAt(const ProcessTree &tree, const Action &action, const ProcessSet &movers,
                            NodeId node) {
  return participantsAt(action.synchronises(node), tree[tree[node].left].containsAny(movers),
                        tree[tree[node].right].containsAny(movers));
}

ProcessSet unblockedProcesses(const ProcessTree &tree, const Action &action) {
  ProcessSet able = action.processes();
  std::vector<NodeId> nodes = action.syncNodes;
  const auto width = [&](NodeId node) {
    return tree[node].last.index() - tree[node].first.index();
  };
  std::sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return width(a) < width(b); });
  for (const NodeId id : nodes)
    if (const Node &node = tree[id];
        !tree[node.left].containsAny(able) || !tree[node.right].containsAny(able))
      able.erase(std::lower_bound(able.begin(), able.end(), node.first),
                 std::upper_bound(able.begin(), able.end(), node.last));
  return able;
}

} // namespace spa
