// Checks the invariants of the IR, which passes rely on without checking.
#pragma once

#include "spa/IR/Module.h"

namespace spa {

/// Throws an `Error` that names the first broken invariant of the model, the baseline or the
/// target. Sites are checked against the syntax, if the module has that.
void verifyModule(const Module &module);

} // namespace spa
