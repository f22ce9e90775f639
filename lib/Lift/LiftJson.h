// The parts of a result that `solve` and `lift` have in common.
#pragma once

#include "spa/Lift/LiftReport.h"

namespace spa::lifting {

Json stepsToJson(const std::vector<Step> &steps);

/// One entry for each action that differs from its baseline.
Json editsToJson(const Module &module);

} // namespace spa::lifting
