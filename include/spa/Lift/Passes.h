// The passes of spa::Lift.
#pragma once

#include "spa/Pass/Pass.h"

namespace spa {

/// Adds `solve` and `lift`.
void registerLiftPasses(PassRegistry &registry);

} // namespace spa
