// Builds and queries the process tree.
#include "spa/IR/ProcessTree.h"

#include "spa/Support/Diagnostic.h"

#include <algorithm>

namespace spa {

bool Node::containsAny(const ProcessSet &processes) const {
  const auto next = std::lower_bound(processes.begin(), processes.end(), first);
  return next != processes.end() && contains(*next);
}

NodeId ProcessTree::addLeaf() {
  const ProcessId process((nodes.size() + 1) / 2);
  const NodeId leaf = leafOf(process);
  nodes.resize(leaf.index() + 1);
  nodes.back() = {.first = process, .last = process};
  order.push_back(leaf);
  return leaf;
}

NodeId ProcessTree::join(NodeId left, NodeId right) {
  Node &a = nodes.at(left.index());
  Node &b = nodes.at(right.index());
  if (!a.last.valid() || a.parent.valid() || b.parent.valid() ||
      a.last.index() + 1 != b.first.index())
    throw Error("only neighbouring subtrees without a parent can be joined");
  const NodeId node(leafOf(a.last).index() + 1);
  a.parent = b.parent = node;
  nodes[node.index()] = {.left = left, .right = right, .first = a.first, .last = b.last};
  order.push_back(node);
  return node;
}

// Climbs from both sides in turn, so that a chain is quick whichever way it leans.
NodeId ProcessTree::commonAncestor(NodeId a, NodeId b) const {
  const Node &one = (*this)[a];
  const Node &other = (*this)[b];
  for (;; a = (*this)[a].parent, b = (*this)[b].parent) {
    if ((*this)[a].contains(other))
      return a;
    if ((*this)[b].contains(one))
      return b;
  }
}

ProcessSet ProcessTree::processesBelow(NodeId node) const {
  ProcessSet processes;
  for (std::size_t index = (*this)[node].first.index(); index <= (*this)[node].last.index();
       ++index)
    processes.emplace_back(index);
  return processes;
}

} // namespace spa
