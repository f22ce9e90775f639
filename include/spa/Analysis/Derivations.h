// Takes a flat transition apart into the local steps that make it.
#pragma once

#include "spa/Analysis/Composition.h"
#include "spa/Pass/Pass.h"

#include <functional>
#include <vector>

namespace spa {

/// A flat transition of `action`. It refers to its parts, which must outlive it.
struct FlatTransition {
  const Model &model;
  const StateLayout &layout;
  const Action &action;
  StateRef source;
  StateRef target;
};

/// Visits the transitions of `action` from every reachable state, in the order of the states. Flat
/// selfloops are passed over if the settings ignore them.
void forEachTransition(PassContext &pass, const Action &action,
                       const std::function<void(const FlatTransition &)> &visit);

/// MS: the processes whose state changes.
ProcessSet movingSet(const FlatTransition &transition);

/// Whether `process` has a local transition that fits `transition`, and that no other process's
/// state disables. For a process that does not move, that is a selfloop.
bool hasLocalStep(const FlatTransition &transition, ProcessId process);

/// The rule of composition at the inner `node`, for a transition in which `movers` move.
Participants participantsAt(const ProcessTree &tree, const Action &action, const ProcessSet &movers,
                            NodeId node);

/// All the ways in which the model makes one flat transition.
struct Derivations {
  ProcessSet movers = {};
  std::vector<bool> takesPart = {}; ///< By node: whether it takes a step in any of them.
  double count = 0;                 ///< Can be exponential in the number of processes.
};

Derivations derivationsOf(const FlatTransition &transition);

} // namespace spa
