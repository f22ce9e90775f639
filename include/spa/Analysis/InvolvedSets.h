// The processes whose rates are tied to those of a flat transition.
#pragma once

#include "spa/Analysis/Derivations.h"

namespace spa {

/// The roots of the scopes that make the transition. Only a flat selfloop can have more than one.
std::vector<NodeId> involvedScopes(const FlatTransition &transition);

/// IS: all processes of those scopes.
ProcessSet involvedSet(const FlatTransition &transition);

/// The restricted IS: those of IS that have a transition of the action.
ProcessSet restrictedInvolvedSet(const FlatTransition &transition);

} // namespace spa
