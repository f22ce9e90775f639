// The passes of spa::Analysis.
#pragma once

#include "spa/Pass/Pass.h"

namespace spa {

/// Adds the analyses, from `state-space` to `equations`.
void registerAnalysisPasses(PassRegistry &registry);

} // namespace spa
