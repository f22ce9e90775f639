// The passes of spa::Import.
#pragma once

#include "spa/Pass/Pass.h"

namespace spa {

/// Adds `parse`.
void registerImportPasses(PassRegistry &registry);

} // namespace spa
