// Finds the scopes of an action and the neighbourhoods of a process.
#include "spa/Analysis/Scopes.h"

namespace spa {

std::vector<NodeId> scopeRoots(const ProcessTree &tree, const Action &action) {
  std::vector<NodeId> roots;
  std::vector<NodeId> pending{tree.root()};
  while (!pending.empty()) {
    const NodeId node = pending.back();
    pending.pop_back();
    if (tree[node].isLeaf() || action.synchronises(node))
      roots.push_back(node);
    else
      pending.insert(pending.end(), {tree[node].right, tree[node].left});
  }
  return roots;
}

Neighbourhoods neighbourhoodsOf(const ProcessTree &tree, const Action &action, ProcessId process) {
  Neighbourhoods found;
  std::vector<std::vector<NodeId> *> listOf(tree.size());
  const auto order = tree.bottomUp();
  for (auto node = order.rbegin(); node != order.rend(); ++node) {
    if (tree[*node].contains(process))
      continue;
    const NodeId parent = tree[*node].parent;
    const bool synchronises = action.synchronises(parent);
    auto *&list = listOf[node->index()];
    if (tree[parent].contains(process))
      list = synchronises ? &found.must : &found.cannot;
    else if (listOf[parent.index()] == &found.must && !synchronises)
      list = &found.may;
    else
      list = listOf[parent.index()];
  }
  for (std::size_t node = 0; node < tree.size(); ++node)
    if (listOf[node] != nullptr)
      listOf[node]->emplace_back(node);
  return found;
}

} // namespace spa
