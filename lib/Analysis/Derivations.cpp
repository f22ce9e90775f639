// Counts the derivations of a flat transition, and finds the nodes that take part in them.
#include "spa/Analysis/Derivations.h"

#include "spa/Analysis/StateSpace.h"
#include "spa/Analysis/Successors.h"

#include <algorithm>

namespace spa {
namespace {

struct DerivationCounting {
  static double none() { return 0; }
  /// Spelt out, since a count may overflow to infinity.
  static double joint(double left, double right) {
    return left == 0 || right == 0 ? 0 : left * right;
  }
  static double total(double one, double other) { return one + other; }
};

bool residualEnables(const FlatTransition &transition, ResidualId residual) {
  const auto values = valuesOf(transition.model, transition.layout, transition.source);
  // Exploring has already refused a model that takes a step whose residual fails.
  return evaluateOrNaN(transition.model.residuals[residual.index()], {.source = values}) > 0;
}

bool hasMoverBelow(const Node &node, const ProcessSet &movers) {
  const auto first = std::lower_bound(movers.begin(), movers.end(), node.first);
  return first != movers.end() && node.contains(*first);
}

} // namespace

void forEachTransition(PassContext &pass, const Action &action,
                       const std::function<void(const FlatTransition &)> &visit) {
  const StateSpace &space = pass.analyses.get<StateSpaceAnalysis>();
  const bool keepSelfloops = pass.context.settings.flatSelfloops == FlatSelfloops::Keep;
  Successors successors(pass.module, space.layout(), action);
  constexpr std::size_t batch = 256;
  for (std::size_t first = 0; first < space.size(); first += batch) {
    pass.context.progress("deriving transitions", first);
    const SuccessorList &list =
        successors.from(space.slice(first, std::min(batch, space.size() - first)));
    for (std::size_t index = 0; index < list.size(); ++index) {
      const StateRef source = space[first + list.source(index)];
      const StateRef target = list.target(index);
      if (keepSelfloops || !std::equal(source.begin(), source.end(), target.begin()))
        visit({*pass.module.model, space.layout(), action, source, target});
    }
  }
}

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

Participants participantsAt(const ProcessTree &tree, const Action &action, const ProcessSet &movers,
                            NodeId node) {
  return participantsAt(action.synchronises(node), hasMoverBelow(tree[tree[node].left], movers),
                        hasMoverBelow(tree[tree[node].right], movers));
}

Derivations derivationsOf(const FlatTransition &transition) {
  const ProcessTree &tree = transition.model.tree;
  const auto order = tree.bottomUp();
  Derivations found{.movers = movingSet(transition), .takesPart = std::vector<bool>(tree.size())};

  DerivationCounting counting;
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
      const auto siblingAlone = tree[parent].left == *id ? Participants::Right : Participants::Left;
      asked = found.takesPart[parent.index()] && rules[parent.index()] != siblingAlone;
    }
    found.takesPart[id->index()] = asked && counts[id->index()] > 0;
  }
  return found;
}

} // namespace spa
