// Writes a model as PRISM.
#include "Prism.h"

#include "spa/Export/Export.h"

#include <ostream>

namespace spa {

void writePrism(PassContext &pass, std::ostream &out) {
  const Module &module = pass.module;
  if (module.syntax && std::holds_alternative<syntax::PrismFile>(*module.syntax))
    out << encode(writing::editPrism(pass), module.source.encoding);
  else
    out << writing::generatePrism(pass);
}

} // namespace spa
