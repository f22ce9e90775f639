// The searching strategies: for a lifting, and for the closest fit where there is none.
#pragma once

#include "../Attempt.h"
#include "spa/Analysis/Comparison.h"

namespace spa {

/// Compares `edited` with the target in every reachable state, as a nested run of `verify`.
Comparison verifyTrial(Attempt &attempt, const Action &edited, const CompareOptions &options = {});

/// Sets the report's count of transitions and its errors.
void recordErrors(ActionReport &report, const Comparison &comparison);

/// Finds the smallest lifting and verifies it, or else says why there is none.
void liftBySearch(Attempt &attempt);

/// Finds the edit that comes closest, and measures it. It always has one to give, since the action
/// as it is has the right transitions. The structure is chosen by least squares on the logarithms,
/// and the rates by `measure`.
void liftByFit(Attempt &attempt, FitMeasure measure);

} // namespace spa
