// Finds the text of each PRISM module, and how it is renamed.
#pragma once

#include "Symbols.h"

namespace spa::lowering {

struct Instance {
  const syntax::ModuleDefinition *definition = nullptr;
  const syntax::ModuleDefinition *text = nullptr; ///< The module that is written out.
  Renamings renamings = {};                       ///< From `text`, through any copies between.
};

/// One for each module, in order. Throws if a renaming is in error.
std::vector<Instance> instancesOf(const syntax::PrismFile &file, const NameTable &modules,
                                  Checker &checker);

} // namespace spa::lowering
