// Counts the derivations of a flat transition, and finds the nodes that take part in them.
#include "spa/Analysis/Derivations.h"

#include "spa/IR/Composition.h"

#include <algorithm>

namespace spa {
namespace {

bool residualEnables(const FlatTransition &transition, ResidualId residual) {
  const auto values = valuesOf(transition.model, transition.layout, transition.source);
  // Exploring has already refused a model that takes a step whose residual fails.
  return evaluateOrNaN(transition.model.residuals[residual.index()], {.source = values}) > 0;
}

} // namespace

ProcessSet movingSet(const FlatTransition &transition) {
  ProcessSet movers;
  for (std::size_t index = 0; index < transition.model.processes.size(); ++index) {
    const ProcessId process(index);
    if (transition.layout.get(transition.source, process) !=
        transition.layout.get(transition.target, process))
      movers.push_back(process);
  }
  return movers;
}

bool hasLocalStep(const FlatTransition &transition, ProcessId process) {
  const LocalState target = transition.layout.get(transition.target, process);
  const auto steps =
      transition.action.transitionsFrom(process, transition.layout.get(transition.source, process));
  auto step = std::partition_point(steps.begin(), steps.end(),
                                   [&](const auto &local) { return local.target < target; });
  for (; step != steps.end() && step->target == target; ++step)
    if (!step->residual.valid() || residualEnables(transition, step->residual))
      return true;
  return false;
}

Derivations derivationsOf(const FlatTransition &transition) {
  const ProcessTree &tree = transition.model.tree;
  const auto order = tree.bottomUp();
  Derivations found{.movers = movingSet(transition), .takesPart = std::vector<bool>(tree.size())};

  Counting counting;
  std::vector<double> counts(tree.size());
  std::vector<Participants> rules(tree.size());
  for (const NodeId id : order) {
    const Node &node = tree[id];
    if (node.isLeaf()) {
      counts[id.index()] = hasLocalStep(transition, node.first) ? 1 : 0;
      continue;
    }
    rules[id.index()] = participantsAt(tree, transition.action, found.movers, id);
    counts[id.index()] =
        compose(counting, rules[id.index()], counts[node.left.index()], counts[node.right.index()]);
  }
  found.count = counts[tree.root().index()];

  for (auto id = order.rbegin(); id != order.rend(); ++id) {
    bool asked = true;
    if (const NodeId parent = tree[*id].parent; parent.valid()) {
      const Participants who = rules[parent.index()];
      asked = found.takesPart[parent.index()] &&
              (tree[parent].left == *id ? asksLeft(who) : asksRight(who));
    }
    found.takesPart[id->index()] = asked && counts[id->index()] > 0;
  }
  return found;
}

} // namespace spa
