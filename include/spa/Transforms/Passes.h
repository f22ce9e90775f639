// The passes of spa::Transforms.
#pragma once

#include "spa/Pass/Pass.h"

namespace spa {

/// Adds `normalize`, `trysync` and `verify`.
void registerTransformsPasses(PassRegistry &registry);

} // namespace spa
