// The shape of a model: a binary tree whose leaves are its processes.
#pragma once

#include "spa/IR/Ids.h"

#include <span>
#include <vector>

namespace spa {

/// Sorted from left to right, and distinct.
using ProcessSet = std::vector<ProcessId>;

struct Node {
  NodeId left = {};
  NodeId right = {};
  NodeId parent = {};
  ProcessId first = {}; ///< The processes below are `first` to `last`, both included.
  ProcessId last = {};

  bool isLeaf() const { return !left.valid(); }
  bool contains(ProcessId process) const { return first <= process && process <= last; }
  bool contains(const Node &other) const { return first <= other.first && other.last <= last; }
  bool containsAny(const ProcessSet &processes) const;
};

/// Nodes are numbered from left to right, so process i is node 2i, and Xk is node 2k-1. The tree
/// may be as deep as it has leaves: walk it with `bottomUp`, not by recursion.
class ProcessTree {
public:
  /// Adds the leaf of the next process.
  NodeId addLeaf();
  /// Joins two neighbouring subtrees. The last node made is the root.
  NodeId join(NodeId left, NodeId right);

  std::size_t size() const { return nodes.size(); }
  const Node &operator[](NodeId node) const { return nodes[node.index()]; }
  NodeId root() const { return order.back(); }
  /// All nodes, children before their parents.
  std::span<const NodeId> bottomUp() const { return order; }
  /// The root of the smallest subtree that has both nodes.
  NodeId commonAncestor(NodeId a, NodeId b) const;
  ProcessSet processesBelow(NodeId node) const;

  static NodeId leafOf(ProcessId process) { return NodeId(2 * std::size_t{process.index()}); }

private:
  std::vector<Node> nodes;
  std::vector<NodeId> order;
};

} // namespace spa
