// Finds what a lifting changed.
#include "spa/IR/Edits.h"

namespace spa {

Edits editsBetween(const Action &before, const Action &after) {
  Edits edits;
  for (const NodeId node : after.syncNodes)
    if (!before.synchronises(node))
      edits.synchronised.push_back(node);
  for (const LocalTransition &transition : after.transitions) {
    const LocalTransition *old = before.find(transition);
    if (old == nullptr)
      edits.selfloops.push_back(transition);
    else if (old->rate != transition.rate || old->unknown != transition.unknown)
      edits.rates.push_back({*old, transition.rate});
  }
  return edits;
}

} // namespace spa
