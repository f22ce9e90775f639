// The processes that take a step in a flat transition, visibly or by a selfloop.
#pragma once

#include "spa/Analysis/Derivations.h"

namespace spa {

/// SS: the processes whose state does not change.
ProcessSet stableSet(const FlatTransition &transition);

/// PS: the moving set, and each stable process whose selfloop is part of some derivation.
ProcessSet participatingSet(const FlatTransition &transition);

} // namespace spa
