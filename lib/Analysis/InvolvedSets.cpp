// Finds the involved set of a flat transition, which by the paper's lemma is its scope.
#include "spa/Analysis/InvolvedSets.h"

#include "spa/Analysis/Scopes.h"

namespace spa {

std::vector<NodeId> involvedScopes(const FlatTransition &transition) {
  const Derivations derivations = derivationsOf(transition);
  std::vector<NodeId> roots = scopeRoots(transition.model.tree, transition.action);
  std::erase_if(roots, [&](NodeId root) { return !derivations.takesPart[root.index()]; });
  return roots;
}

ProcessSet involvedSet(const FlatTransition &transition) {
  ProcessSet involved;
  for (const NodeId root : involvedScopes(transition)) {
    const ProcessSet members = transition.model.tree.processesBelow(root);
    involved.insert(involved.end(), members.begin(), members.end());
  }
  return involved;
}

ProcessSet restrictedInvolvedSet(const FlatTransition &transition) {
  ProcessSet involved = involvedSet(transition);
  std::erase_if(involved, [&](ProcessId process) {
    return transition.action.transitionsOf(process).empty();
  });
  return involved;
}

} // namespace spa
