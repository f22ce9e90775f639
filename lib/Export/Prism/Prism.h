// The two ways of writing PRISM.
#pragma once

#include "spa/Pass/Pass.h"

#include <string>

namespace spa::writing {

/// The source of a PRISM model with the model's edits made, in UTF-8.
std::string editPrism(PassContext &pass);

/// New PRISM text for any model.
std::string generatePrism(PassContext &pass);

} // namespace spa::writing
