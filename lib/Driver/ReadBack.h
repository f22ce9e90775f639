// Checks that the text of a model and the model itself say the same.
#pragma once

#include "spa/IR/Module.h"
#include "spa/Support/Context.h"

namespace spa::driver {

/// Reads `bytes`, which were written for `module`, and compares the total rates between states.
/// Throws an internal error if they differ. Passes over a model too large for that to be cheap.
void checkWrittenModel(const Module &module, std::string_view bytes, Language language,
                       const Context &context);

/// Throws unless the baseline is what the module's source gives. If it is not, as in a document
/// that was changed by hand, then the source with the edits made is some other model.
void checkBaselineIsSource(const Module &module, const Context &context);

} // namespace spa::driver
