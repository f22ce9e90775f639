// Expands the sums and products of the process tree into sets of processes.
#include "spa/Analysis/Combinations.h"

#include "spa/IR/Composition.h"

#include <algorithm>
#include <utility>

namespace spa {
namespace {

struct CombinationAlgebra {
  std::size_t enough;

  static Combinations none() { return {}; }

  Combinations joint(const Combinations &left, const Combinations &right) const {
    if (left.empty() || right.empty())
      return {};
    const bool allPairs = left.size() <= enough / right.size();
    Combinations pairs(allPairs ? left.size() * right.size() : std::max(left.size(), right.size()));
    for (std::size_t index = 0; index < pairs.size(); ++index) {
      const ProcessSet &second = right[index % right.size()];
      pairs[index] = left[allPairs ? index / right.size() : index % left.size()];
      pairs[index].insert(pairs[index].end(), second.begin(), second.end());
    }
    return pairs;
  }

  static Combinations total(Combinations one, const Combinations &other) {
    one.insert(one.end(), other.begin(), other.end());
    return one;
  }
};

/// By node: whether it moves, or is in the must neighbourhood of a process that does.
std::vector<bool> nodesBoundToMovers(const ProcessTree &tree, const Action &action,
                                     const ProcessSet &movers) {
  std::vector<bool> bound(tree.size());
  for (const ProcessId mover : movers)
    for (NodeId node = ProcessTree::leafOf(mover); node.valid() && !bound[node.index()];
         node = tree[node].parent)
      bound[node.index()] = true;
  const auto order = tree.bottomUp();
  for (auto node = order.rbegin(); node != order.rend(); ++node)
    if (bound[node->index()] && action.synchronises(*node))
      bound[tree[*node].left.index()] = bound[tree[*node].right.index()] = true;
  return bound;
}

} // namespace

Combinations combinationsBelow(const ProcessTree &tree, const Action &action, NodeId top,
                               const ProcessSet &movers,
                               const std::function<Combinations(ProcessId)> &ofLeaf,
                               std::size_t enough) {
  CombinationAlgebra algebra{enough};
  std::vector<Combinations> below(tree.size());
  for (const NodeId id : tree.bottomUp()) {
    const Node &node = tree[id];
    if (!tree[top].contains(node))
      continue;
    below[id.index()] = node.isLeaf() ? ofLeaf(node.first)
                                      : compose(algebra, participantsAt(tree, action, movers, id),
                                                std::exchange(below[node.left.index()], {}),
                                                std::exchange(below[node.right.index()], {}));
  }
  return std::move(below[top.index()]);
}

Combinations relevantSelfloopCombinations(const FlatTransition &transition) {
  const ProcessTree &tree = transition.model.tree;
  const Derivations derivations = derivationsOf(transition);
  const std::vector<bool> bound = nodesBoundToMovers(tree, transition.action, derivations.movers);
  const auto ofLeaf = [&](ProcessId process) {
    const std::size_t leaf = ProcessTree::leafOf(process).index();
    if (!derivations.takesPart[leaf])
      return Combinations{};
    return Combinations{bound[leaf] ? ProcessSet{} : ProcessSet{process}};
  };
  return combinationsBelow(tree, transition.action, tree.root(), derivations.movers, ofLeaf);
}

} // namespace spa
