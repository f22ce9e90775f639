// The sets of processes that can step together: the paper's COMB and RSLC.
#pragma once

#include "spa/Analysis/Derivations.h"

#include <limits>

namespace spa {

/// Alternatives, each a set of processes that step together.
using Combinations = std::vector<ProcessSet>;

/// COMB: the combinations below `top` that can make a transition in which `movers` move.
/// `ofLeaf` gives a process's own: none if it cannot step.
///
/// Where a synchronising node would have more than `enough` combinations, it gets only as many as
/// it takes to use each of its children's once.
Combinations combinationsBelow(const ProcessTree &tree, const Action &action, NodeId top,
                               const ProcessSet &movers,
                               const std::function<Combinations(ProcessId)> &ofLeaf,
                               std::size_t enough = std::numeric_limits<std::size_t>::max());

/// RSLC: for each derivation, the processes whose selfloops it uses, less those in the must
/// neighbourhood of a mover. Check `Derivations::count`, which is their number, before asking.
Combinations relevantSelfloopCombinations(const FlatTransition &transition);

} // namespace spa
