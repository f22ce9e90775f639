// Finds the stable and the participating set of a flat transition.
#include "spa/Analysis/ParticipatingSets.h"

#include <algorithm>

namespace spa {

ProcessSet stableSet(const FlatTransition &transition) {
  const ProcessSet movers = movingSet(transition);
  ProcessSet stable = transition.model.tree.processesBelow(transition.model.tree.root());
  std::erase_if(stable, [&](ProcessId process) {
    return std::binary_search(movers.begin(), movers.end(), process);
  });
  return stable;
}

ProcessSet participatingSet(const FlatTransition &transition) {
  const Derivations derivations = derivationsOf(transition);
  ProcessSet participants = transition.model.tree.processesBelow(transition.model.tree.root());
  std::erase_if(participants, [&](ProcessId process) {
    return !derivations.takesPart[ProcessTree::leafOf(process).index()];
  });
  return participants;
}

} // namespace spa
