// The searching strategies: for a lifting, and for the closest fit where there is none.
#pragma once

#include "../Attempt.h"
#include "spa/Analysis/Comparison.h"

namespace spa {

/// Compares `edited` with the target in every reachable state, as a nested run of `verify`.
Comparison verifyTrial(PassContext &pass, ActionId id, const Action &edited,
                       const CompareOptions &options = {});

/// Sets the report's count of transitions and its errors.
void recordErrors(ActionReport &report, const Comparison &comparison);

/// Finds the smallest lifting and verifies it, or else says why there is none.
void liftBySearch(Attempt &attempt);

/// Finds the edit that comes closest, by least squares on the logarithms, and measures it.
void liftByFit(Attempt &attempt);

} // namespace spa
